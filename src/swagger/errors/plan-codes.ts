import { lineage, type Class } from '../../support/classes.js';
import { snakeCase } from '../../support/text.js';
import { scalarTypeOf, type ValueType } from '../../validation/values/scalars.js';
import { dtosOf } from '../../validation/parameters/dto-classes.js';
import type { Target } from '../../validation/parameters/targets.js';
import { typeHintOf } from '../../validation/plans/class-transformer.js';
import type { Rule } from '../../validation/plans/class-validator.js';
import type { Field } from '../../validation/plans/field.js';
import type { Plans } from '../../validation/plans/plan.js';
import { storage } from '../../validation/plans/transformer-storage.js';
import { BLANK, INVALID, notIncluded, WRONG_TYPE } from '../../validation/values/problems.js';
import { classesIn } from '../route-inputs.js';

// The codes that validation can give, worked out from the plans as `validation/engine/` would come upon them. A code too
// many costs a client one `case`, and one too few breaks it, so a doubtful code is listed.

const INCLUSION = notIncluded([]).code;

/** `undefined` where they cannot all be known: a schema's rules are opaque, and so is a class chosen at run time. */
export function codesOf(target: Target, plans: Plans): string[] | undefined {
  if (target.kind === 'schema') return undefined;
  const { source, name, use } = target;
  // A key may come in two forms at once, or with brackets that cannot be read.
  const codes: string[] = source === 'body' || source === 'query' ? [INVALID.code] : [];
  if (target.kind === 'scalar') {
    const { type = 'array', isList } = target.text;
    const mayBeBlank = source !== 'path' && type !== 'string';
    return [...codes, ...ofType(type, isList && 'string'), ...(mayBeBlank ? [BLANK.code] : [])];
  }

  const scalar = scalarTypeOf(use?.type);
  const isUnion = typeof use?.type === 'object';
  if (use?.isList || name || isUnion) codes.push(BLANK.code);
  if (isUnion) codes.push(INCLUSION);
  codes.push(...ofType(use?.isList && 'array', scalar ?? ((!!use?.isList || !!name || source === 'body') && 'object')));
  const types = new Set<Class>(dtosOf(target));
  // The set grows as the loop runs, and a class that holds itself is visited once.
  for (const type of types) {
    const { fields, ofClass, options } = plans.of(type);
    if (options.forbidsUnknown && fields.length === 0) codes.push(INVALID.code);
    codes.push(...(ofClass?.rules.flatMap((rule) => ruleCodes(rule, ofClass.rules)) ?? []));
    for (const field of fields) {
      const held = classesIn(type, field);
      if (!held) return undefined;
      for (const inner of held) types.add(inner);
      codes.push(...fieldCodes(field));
      if (options.strict && field.hint?.discriminator) codes.push(INCLUSION);
    }
    // A `@Type` also converts a property without a rule, wherever its key is kept.
    for (const property of typedPropertiesOf(type).filter((key) => !fields.some((field) => field.property === key))) {
      const converted = typeHintOf(type, property)?.fixed;
      if (typeof converted === 'function' && !scalarTypeOf(converted)) types.add(converted as Class);
      codes.push(...conversionCodes(converted));
    }
  }
  return codes;
}

function fieldCodes(field: Field): string[] {
  const { rules, nested, holds, text, hint, expected, isTransformed } = field;
  return [
    BLANK.code,
    ...rules.flatMap((rule) => ruleCodes(rule, rules)),
    ...(nested?.ownCode
      ? [nested.ownCode]
      : ofType(nested && 'object', (holds === 'list' || holds === 'grid') && 'array')),
    // Text that is not of the declared type, and values that a `@Type` cannot convert, are refused without a rule.
    ...(nested ? [] : ofType(text.isList && 'array', text.type)),
    ...ofType(expected),
    ...conversionCodes(hint?.fixed),
    // A `@Transform` may throw at a value that it did not expect.
    ...(isTransformed ? [INVALID.code, ...ofType(text.isList ? 'array' : nested && 'object')] : []),
  ];
}

function conversionCodes(type: unknown): string[] {
  return ofType(scalarTypeOf(type), type === Buffer && 'string', (type === Array || type === Set) && 'array');
}

function typedPropertiesOf(type: Class): string[] {
  const byClass = Reflect.get(storage, '_typeMetadatas') as Map<unknown, Map<string, unknown>>;
  return lineage(type).flatMap((owner) => [...(byClass.get(owner)?.keys() ?? [])]);
}

function ofType(...types: (ValueType | false | undefined)[]): string[] {
  return types.flatMap((type) => (type ? wrong(type) : []));
}

function ruleCodes(rule: Rule, siblings: Rule[]): string[] {
  const { meaning, constraints, ownCode, name } = rule;
  if (ownCode) return [ownCode];
  if (!meaning) return [snakeCase(name)];
  // `@Length` goes by the value: one is too short for any minimum, and the other is not.
  const values = name === 'isLength' ? ['', ' '.repeat(Math.min(Number(constraints[0]) || 0, 1e6))] : [undefined];
  const codes: string[] = values.map((value) => meaning.problem(constraints, value).code);
  const needed = meaning.role === 'format' ? undefined : meaning.type;
  return needed && !siblings.some((other) => ensures(other, rule)) ? [...codes, wrong(needed)] : codes;
}

/** Whether a type rule refuses each value that is of the wrong type for another rule, and so gives the one entry. */
function ensures({ meaning, each, condition }: Rule, rule: Rule): boolean {
  const type = meaning?.type === 'integer' && rule.meaning?.type === 'number' ? 'number' : meaning?.type;
  return meaning?.role === 'type' && !condition && each === rule.each && type === rule.meaning?.type;
}

function wrong(type: ValueType): string {
  return WRONG_TYPE[type].code;
}
