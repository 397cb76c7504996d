import type { Class } from '../../support/classes.js';
import { exposedKeysOf, exposedNameOf, keyHandlingOf, type KeyHandling } from './class-transformer.js';
import { propertiesOf } from './class-validator.js';
import { toField, type Field } from './field.js';

export interface Input extends KeyHandling {
  /** Absent where the key has no rule. */
  field?: Field;
}

/** All that is known about one DTO class, worked out once. */
export class Plan {
  readonly name: string;
  /** In declaration order. */
  readonly fields: Field[];
  readonly properties: ReadonlySet<string>;
  /** The keys that a client may send. */
  readonly permitted = new Map<string, Input>();
  readonly exposedKeys: string[];
  private readonly handlingOf: (key: string) => Input | undefined;

  constructor(type: Class, groups: readonly string[] | undefined) {
    this.name = type.name;
    this.handlingOf = keyHandlingOf(type);
    this.exposedKeys = exposedKeysOf(type);
    this.fields = propertiesOf(type, groups).map((declared) => {
      const { property } = declared;
      const alias = exposedNameOf(type, property);
      // A name that is exposed only on the way out is still read on the way in, beside the property's own.
      const keys = alias === undefined ? [property] : this.exposedKeys.includes(alias) ? [alias] : [property, alias];
      const field = toField(type, declared, keys[0]);
      for (const key of keys) {
        const handling = this.handlingOf(key);
        if (handling?.property === property) this.permitted.set(key, { ...handling, field });
      }
      return field;
    });
    this.properties = new Set(this.fields.map((field) => field.property));
  }

  /** What becomes of a key. `undefined` where it is left out. */
  inputFor(key: string, strips: boolean): Input | undefined {
    return this.permitted.get(key) ?? (strips ? undefined : this.handlingOf(key));
  }
}

/** The plans of one app, which depend on its validation groups. */
export class Plans {
  private readonly plans = new WeakMap<Class, Plan>();

  constructor(private readonly groups: readonly string[] | undefined) {}

  of(type: Class): Plan {
    let plan = this.plans.get(type);
    if (!plan) this.plans.set(type, (plan = new Plan(type, this.groups)));
    return plan;
  }
}
