import type { ValidationArguments } from 'class-validator';
import { isNil } from '../../support/objects.js';
import { snakeCase } from '../../support/text.js';
import { messageOf, type Rule } from '../plans/class-validator.js';
import { BLANK, isLanguageError, withoutExpected, WRONG_TYPE, type Problem } from '../values/problems.js';
import { hasType } from '../values/scalars.js';

/** The problems of one value. */
interface Problems {
  problems: Problem[];
  /** The value is blank or of the wrong type: nothing more is to be said about it, or asked of it. */
  isFinal: boolean;
}

type ArgumentsOf = (rule: Rule) => ValidationArguments;

/**
 * One cause, one entry: picks among the built-in rules that a value has failed.
 * @param mismatch A type error that no rule has found.
 */
export function blame(failed: readonly Rule[], value: unknown, argumentsOf: ArgumentsOf, mismatch?: Problem): Problems {
  const problemOf = (rule: Rule, problem = rule.problem ?? rule.meaning!.problem(rule.constraints, value)) =>
    withOwnWords(problem, rule, argumentsOf);

  const absence = failed.find((rule) => rule.meaning?.role === 'presence' && (isNil(value) || fits(rule, value)));
  if (absence) return final(problemOf(absence));
  if (isNil(value)) return final(mismatch ?? BLANK);

  const wrongType = failed.find((rule) => rule.meaning?.role === 'type');
  if (wrongType) return final(mismatch?.messages ? problemOf(wrongType, mismatch) : problemOf(wrongType));
  // "Too short" would be a riddle to a client that sent a number.
  const misfit = failed.find((rule) => rule.meaning?.role !== 'format' && !fits(rule, value));
  if (misfit) return final(problemOf(misfit, mismatch ?? WRONG_TYPE[misfit.meaning!.type!]));
  if (!mismatch)
    return { problems: failed.map((rule) => problemOf(rule)), isFinal: !failed.every((rule) => fits(rule, value)) };
  // A list of the allowed values says more than their type.
  const choice = failed.find(({ name }) => name === 'isIn' || name === 'isEnum');
  return final(choice ? problemOf(choice) : mismatch);
}

function final(problem: Problem): Problems {
  return { problems: [problem], isFinal: true };
}

function fits({ meaning }: Rule, value: unknown): boolean {
  return !meaning?.type || hasType(value, meaning.type);
}

export function customProblem(rule: Rule, value: unknown, args: ValidationArguments): Problem {
  if (isNil(value) && rule.property && !rule.ownMessage && !rule.ownCode) return BLANK;
  return { code: 'invalid', ownCode: rule.ownCode ?? snakeCase(rule.name), ownText: messageOf(rule, args) };
}

export function withOwnWords(problem: Problem, rule: Rule, argumentsOf: ArgumentsOf): Problem {
  if (!rule.ownMessage && !rule.ownCode) return problem;
  return {
    ...(rule.ownMessage && rule.name !== 'isEnum' ? withoutExpected(problem) : problem),
    isConstant: false,
    ownCode: rule.ownCode,
    ownText: rule.ownMessage && messageOf(rule, argumentsOf(rule)),
  };
}

/** Asks one of class-validator's own rules. Some throw on odd values, such as `isEmail` on a lone surrogate. */
export function passesBuiltIn(rule: Rule, value: unknown, args: ValidationArguments): unknown {
  try {
    return rule.validator().validate(value, args);
  } catch (error) {
    return resultOfThrow(error);
  }
}

/** A plain Error is about the rule's options, and so the author's to see. */
export function resultOfThrow(error: unknown): false {
  if (isLanguageError(error)) return false;
  throw error;
}
