import type { Class } from '../../support/classes.js';
import { exposedKeysOf, exposedNameOf, keyHandlingOf, type KeyHandling } from './class-transformer.js';
import { propertiesOf, type PropertyRules, type Rule } from './class-validator.js';
import { withProvider, type ProviderOf } from './providers.js';
import { STRICT_VALIDATORS } from './rule-meanings.js';
import { toField, type Field } from './field.js';
import type { PlanOptions } from './plan-options.js';

export interface Input extends KeyHandling {
  /** Absent where the key has no rule. */
  field?: Field;
}

/** All that is known about one DTO class, worked out once. */
export class Plan {
  readonly name: string;
  /** The properties to check, in declaration order. */
  readonly fields: Field[];
  /** The rules on the class itself, as one field without a name. */
  readonly ofClass?: Field;
  /** The properties that are no strays. */
  readonly properties: ReadonlySet<string>;
  /** The keys that a client may send. */
  readonly permitted = new Map<string, Input>();
  readonly exposedKeys: string[];
  /** Its check runs code of the app's, which may ask for the request. */
  readonly asksApp: boolean;
  /** A `@Transform` or a `@Type` function may look at the plain object that its instance is made from. */
  readonly showsInput: boolean;
  /** What class-transformer makes of a key, with a rule or without. `undefined` where it skips the key. */
  readonly handlingOf: (key: string) => Input | undefined;
  /** The engine's functions for it, once they are made. */
  readonly compiled: { build?: unknown; check?: unknown } = { build: undefined, check: undefined };

  constructor(
    readonly type: Class,
    readonly options: PlanOptions,
    private readonly providerOf?: ProviderOf,
  ) {
    this.name = type.name;
    this.handlingOf = keyHandlingOf(type, options.transform);
    this.exposedKeys = exposedKeysOf(type);
    const all = propertiesOf(type, options).map((declared) => this.permit(declared));
    this.fields = all.filter(({ property }) => property);
    this.ofClass = all.find(({ property }) => !property);
    this.asksApp = all.some(
      ({ hasOwnCondition, rules }) =>
        hasOwnCondition ||
        rules.some((rule) => !rule.meaning || rule.condition || typeof rule.ownMessage === 'function'),
    );
    this.showsInput =
      options.strays !== undefined ||
      all.some(({ isTransformed, nested, hint, hasScalarType }) => isTransformed || nested || (hint && !hasScalarType));
    const others = this.propertiesOfOtherGroups().map((declared) => this.permit(declared));
    this.properties = new Set([...this.fields, ...others].map((field) => field.property));
  }

  /** A pipe without `whitelist` lets the properties of other groups through unchecked. They are declared, so they stay. */
  private propertiesOfOtherGroups(): PropertyRules[] {
    const { strays, groups, strictGroups } = this.options;
    if ((strays !== 'defer' && strays !== 'keep') || !(groups?.length || strictGroups)) return [];
    return propertiesOf(this.type, {})
      .filter(({ property }) => !this.fields.some((field) => field.property === property))
      .map((declared) => ({ ...declared, nested: undefined }));
  }

  private permit(declared: PropertyRules): Field {
    const { property } = declared;
    const alias = exposedNameOf(this.type, property);
    // A name that is exposed only on the way out is still read on the way in, beside the property's own.
    const keys = alias === undefined ? [property] : this.exposedKeys.includes(alias) ? [alias] : [property, alias];
    const rules = declared.rules.map((rule) => this.adapt(rule));
    const field = toField(this.type, { ...declared, rules }, keys[0], this.options);
    for (const key of property ? keys : []) {
      const handling = this.handlingOf(key);
      if (handling?.property === property) this.permitted.set(key, { ...handling, field });
    }
    return field;
  }

  private adapt(rule: Rule): Rule {
    const strict = this.options.strict && rule.meaning && STRICT_VALIDATORS[rule.name];
    return strict ? { ...rule, validator: () => strict } : withProvider(rule, this.providerOf);
  }

  /** Also a declared key that class-transformer would skip: the app's pipe may have options that the plan lacks. */
  fieldFor(key: string): Field | undefined {
    return this.permitted.get(key)?.field ?? this.fields.find(({ name, property }) => key === name || key === property);
  }
}

/** The plans of all classes under one set of options. */
export class Plans {
  private readonly plans = new WeakMap<Class, Plan>();
  private twin?: Plans;
  /** The items of a list ask for one plan again and again. */
  private last?: Plan;

  /** @param compiles Each plan gets functions of its own, where Node allows that. */
  constructor(
    readonly options: PlanOptions,
    private readonly providerOf?: ProviderOf,
    readonly compiles = true,
  ) {}

  of(type: Class): Plan {
    let plan = this.last?.type === type ? this.last : this.plans.get(type);
    if (!plan) this.plans.set(type, (plan = new Plan(type, this.options, this.providerOf)));
    return (this.last = plan);
  }

  /** The same plans for values that are text, or for those that are not. */
  forText(text: boolean): Plans {
    if (text === !!this.options.text) return this;
    this.twin ??= new Plans({ ...this.options, text }, this.providerOf, this.compiles);
    this.twin.twin = this;
    return this.twin;
  }
}
