import type { Phrase } from '../../i18n/phrase.js';
import { readMetadata, type Class } from '../../support/classes.js';
import { logger } from '../../support/logger.js';
import { orUndefined } from '../../support/objects.js';
import type { Problem } from '../values/problems.js';
import { scalarTypeOf, type ValueType } from '../values/scalars.js';
import type { Shape } from '../values/shape.js';
import { transformsOf, typeHintOf, type TypeHint } from './class-transformer.js';
import { hasRules, type PropertyRules, type Rule } from './class-validator.js';
import type { PlanOptions } from './plan-options.js';
import { enumValues } from './rule-meanings.js';

export interface RuleSet {
  builtIn: Rule[];
  custom: Rule[];
}

/** One declared property of a DTO, with all that its check needs worked out in advance. */
export interface Field extends PropertyRules, Shape {
  /** The client's name for it. */
  name: string;
  /** The name of its class. */
  model: string;
  /** The phrases of its constant problems, each made once. */
  phrases: Map<Problem, Phrase>;
  /** For a value that is no collection, to which `each` rules apply as a whole. */
  onValue: RuleSet;
  onCollection: RuleSet;
  onItems: RuleSet;
  /** Its `@Type`. */
  hint?: TypeHint;
  /** The class of a nested object without a `@Type`. */
  impliedType?: Class;
  /** The types that its value and its items must have, even where no rule asks. */
  expected?: ValueType;
  expectedItem?: ValueType;
}

export function toField(owner: Class, declared: PropertyRules, name: string, options: PlanOptions): Field {
  const { property, rules, nested } = declared;
  const designType = readMetadata<unknown>('design:type', owner.prototype as object, property);
  const hint = typeHintOf(owner, property, options.transform);
  const isTransformed = transformsOf(owner, property, options.transform).length > 0;
  const isList = !hint?.isRecord && isDeclaredList(declared, designType);
  const typeRules = rules.filter((rule) => !isList || rule.each);
  const type = nested || designType === Map ? undefined : textTypeOf(typeRules, isList ? undefined : designType, hint);

  const impliedType = nested && !hint && hasRules(designType) ? designType : undefined;
  if (nested && !hint && !isTransformed && !impliedType && options.strays !== 'keep' && !options.text) {
    logger.warn(`${owner.name}.${property} has @ValidateNested() but no @Type(), so none of its keys is permitted.`);
  }
  const isConverted = options.text && !nested;
  const isStrictList = options.strict && designType === Array && [...rules, nested].some((rule) => rule?.each);
  return {
    ...declared,
    name,
    model: owner.name,
    phrases: new Map(),
    onValue: toRuleSet(rules),
    onCollection: toRuleSet(rules.filter((rule) => !rule.each)),
    onItems: toRuleSet(rules.filter((rule) => rule.each)),
    holds: nested && holdsOf(declared, designType, hint, isList, isTransformed),
    isKeyed: designType === Map || !!hint?.isRecord,
    hint,
    impliedType,
    isTransformed,
    text: { isList, type, splits: isList && (type === 'integer' || typeRules.some(excludesCommas)) },
    hasScalarType: designType !== Map && scalarTypeOf(hint?.fixed) !== undefined,
    takesNoEmptyText:
      !isTransformed && (isList || !!nested || (type ?? scalarTypeOf(designType) ?? 'string') !== 'string'),
    expected: isStrictList || (isConverted && isList) ? 'array' : isConverted ? type : undefined,
    expectedItem: isConverted ? type : undefined,
    classOf(item, object = {}) {
      const resolve = () => hint?.fixed ?? orUndefined(() => hint?.resolve({ newObject: {}, object, property }));
      const found = hint?.discriminator?.subtypeFor(item) ?? resolve() ?? impliedType;
      return hasRules(found) ? found : undefined;
    },
  };
}

function holdsOf(
  { rules }: PropertyRules,
  designType: unknown,
  hint: TypeHint | undefined,
  isList: boolean,
  isTransformed: boolean,
): Field['holds'] {
  if (hint?.isRecord) return 'record';
  if (designType === Map) return 'map';
  if (isList) return rules.some(({ each, meaning, name }) => each && meaning && name === 'isArray') ? 'grid' : 'list';
  return isTransformed && !hasRules(designType) ? 'either' : 'object';
}

function excludesCommas(rule: Rule): boolean {
  const choices = choicesOf(rule);
  return choices ? !choices.some((choice) => String(choice).includes(',')) : !!rule.meaning && rule.name === 'isUuid';
}

function toRuleSet(rules: Rule[]): RuleSet {
  return { builtIn: rules.filter((rule) => rule.meaning), custom: rules.filter((rule) => !rule.meaning) };
}

/** TypeScript records `Object` for a union or an inferred type, and then the rules have to tell. */
function isDeclaredList({ rules, nested }: PropertyRules, designType: unknown): boolean {
  if (designType === Array || designType === Set) return true;
  if (rules.some((rule) => !rule.each && rule.meaning?.type === 'array')) return true;
  const isKnown = designType === Map || scalarTypeOf(designType) !== undefined || hasRules(designType);
  return !isKnown && (!!nested?.each || rules.some((rule) => rule.each));
}

function textTypeOf(rules: Rule[], designType: unknown, hint: TypeHint | undefined): ValueType | undefined {
  const types = rules.map((rule) => rule.meaning?.type ?? typeOfChoices(rule));
  const explicit = scalarTypeOf(hint?.fixed);
  const declared = scalarTypeOf(designType);
  // `@IsNumberString() id: number` asks for the text, whatever its annotation says.
  if (!explicit && types.includes('string')) return declared === 'string' ? declared : undefined;

  const type =
    explicit ??
    (['integer', 'number', 'boolean', 'date'] as const).find((candidate) => types.includes(candidate)) ??
    declared;
  return type === 'number' && types.includes('integer') ? 'integer' : type;
}

function typeOfChoices(rule: Rule): ValueType | undefined {
  const choices = choicesOf(rule) ?? [];
  return (['number', 'boolean'] as const).find(
    (type) => choices.length > 0 && choices.every((choice) => typeof choice === type),
  );
}

function choicesOf({ name, meaning, constraints }: Rule): unknown[] | undefined {
  if (!meaning || !['isIn', 'isEnum', 'equals'].includes(name)) return undefined;
  return name === 'isEnum' ? enumValues(constraints[0] as object) : [constraints[0]].flat();
}
