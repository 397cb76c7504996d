import type { ValidationError } from '@nestjs/common';
import { classesOf, type Class } from '../../support/classes.js';
import { asText, isNil, isObject, orUndefined } from '../../support/objects.js';
import { snakeCase } from '../../support/text.js';
import { blame, passesBuiltIn } from '../engine/blame.js';
import { exposedNameOf } from '../plans/class-transformer.js';
import {
  argumentsFor,
  hasRules,
  isDefaultNestedMessage,
  messageOf,
  rulesNamed,
  type Rule,
} from '../plans/class-validator.js';
import { BLANK, WRONG_TYPE, type Problem } from '../values/problems.js';

// A ValidationError has a rule's name and message, but not its arguments. They are found again in the metadata.

export interface Explanation {
  /** The client's name for the property. */
  name?: string;
  problems: { problem: Problem; item?: string | number }[];
  isFinal: boolean;
}

/** @param owner The class that was validated, for an error that does not have its target. */
export function explain(error: ValidationError, owner?: Class): Explanation {
  const { property, target, constraints = {} } = error;
  const value: unknown = error.value;
  const [targetClass = owner] = classesOf(target);
  const candidates =
    property === undefined ? [] : rulesNamed(property, hasRules(targetClass) ? targetClass : undefined);
  const argumentsOf = (rule: Rule) => argumentsFor(rule, target ?? {}, value, (targetClass ?? rule.owner).name);

  const failed: Rule[] = [];
  const others: Problem[] = [];
  const owners = new Set<Rule['owner']>();
  // class-validator runs the decorators from the bottom up.
  for (const [name, message] of Object.entries(constraints).reverse()) {
    const named = candidates.filter((rule) => rule.name === name && rule.meaning);
    const exact = named.filter((rule) => gives(rule, message, argumentsOf));
    for (const rule of exact) owners.add(rule.owner);
    const ownCode = asText((error.contexts?.[name] as { code?: unknown } | undefined)?.code);

    if (exact.length > 0) failed.push({ ...exact[0], ownCode });
    // A message function may need the object, which the pipe can leave out of its errors.
    else if (named.some((rule) => typeof rule.ownMessage === 'function'))
      failed.push({ ...named[0], ownCode, ownMessage: () => message });
    else others.push(unmatchedProblem(name, message, ownCode, error));
  }

  const name = wireName(
    property,
    hasRules(targetClass) ? [targetClass] : owners.size > 0 ? [...owners] : candidates.map(({ owner }) => owner),
  );
  const items = itemsOf(value);
  const onItems = items ? failed.filter((rule) => rule.each) : [];
  const onValue = failed.filter((rule) => !onItems.includes(rule));
  const mismatch = others.find(({ code }) => code !== 'invalid');
  const blamed =
    onValue.length > 0 || mismatch
      ? blameKnown(onValue, error, argumentsOf, mismatch)
      : { problems: [], isFinal: false };
  const problems: Explanation['problems'] = blamed.problems.map((problem) => ({ problem }));
  if (blamed.isFinal) return { name, problems, isFinal: true };

  for (const [item, itemValue] of onItems.length > 0 ? items! : []) {
    const broken = onItems.filter((rule) => !passesBuiltIn(rule, itemValue, argumentsOf(rule)));
    if (broken.length > 0)
      problems.push(...blame(broken, itemValue, argumentsOf).problems.map((problem) => ({ problem, item })));
  }
  return { name, problems: [...problems, ...others.map((problem) => ({ problem }))], isFinal: false };
}

/** With `validationError: { value: false }` only the names of the failed rules tell what the value was. */
function blameKnown(
  failed: Rule[],
  error: ValidationError,
  argumentsOf: Parameters<typeof blame>[2],
  mismatch?: Problem,
): ReturnType<typeof blame> {
  if (isValueShown(error)) return blame(failed, error.value, argumentsOf, mismatch);
  const assumeFitting = failed.map((rule) => ({ ...rule, meaning: { ...rule.meaning!, type: undefined } }));
  return blame(assumeFitting, '', argumentsOf, mismatch);
}

function isValueShown(error: ValidationError): boolean {
  return Object.hasOwn(error, 'value');
}

function gives(rule: Rule, message: string, argumentsOf: Parameters<typeof blame>[2]): boolean {
  return orUndefined(() => messageOf(rule, argumentsOf(rule))) === message;
}

function unmatchedProblem(name: string, message: string, ownCode: string | undefined, error: ValidationError): Problem {
  if (name === 'unknownValue' || name === 'isObject') return WRONG_TYPE.object;
  const isMissing = !!error.property && isValueShown(error) && isNil(error.value);
  if (name === 'nestedValidation')
    return {
      ...(isMissing ? BLANK : WRONG_TYPE.object),
      ownCode,
      ownText: isDefaultNestedMessage(message) ? undefined : message,
    };
  return isMissing && !ownCode ? BLANK : { code: 'invalid', ownCode: ownCode ?? snakeCase(name), ownText: message };
}

/** Where the class is not known for certain, a name counts only if all that it could be agree. */
function wireName(property: string | undefined, classes: Rule['owner'][]): string | undefined {
  if (property === undefined) return undefined;
  const names = new Set(classes.map((type) => exposedNameOf(type, property) ?? property));
  return names.size === 1 ? [...names][0] : property;
}

function itemsOf(value: unknown): [string | number, unknown][] | undefined {
  if (value instanceof Map) return [...value].map(([key, item]) => [String(key), item]);
  return isObject(value) && (Array.isArray(value) || value instanceof Set)
    ? [...(value as Iterable<unknown>)].map((item, index) => [index, item])
    : undefined;
}
