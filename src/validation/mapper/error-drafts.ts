import type { ValidationError } from '@nestjs/common';
import { withShortKeys, type Draft } from '../../errors/entry.js';
import { codePhrase } from '../../i18n/phrase.js';
import { classesOf, type Class } from '../../support/classes.js';
import { typeHintOf } from '../plans/class-transformer.js';
import { problemDraft, type Place } from '../values/problems.js';
import { explain } from './validation-errors.js';

/**
 * Walks a tree of class-validator's errors.
 * @param owner The class that was validated, where it is known.
 */
export function* draftsOf(errors: readonly ValidationError[], parent: Place, owner?: Class): Generator<Draft> {
  for (const error of errors) {
    if (error.constraints?.whitelistValidation) {
      yield unpermittedDraft({ ...parent, path: withShortKeys([...parent.path, error.property]) });
      continue;
    }
    const { name, problems, isFinal } = explain(error, owner);
    const place = name === undefined ? parent : { ...parent, path: [...parent.path, name] };
    for (const { problem, item } of problems) {
      const draft = problemDraft(problem, { ...place, model: (classesOf(error.target)[0] ?? owner)?.name });
      yield item === undefined ? draft : { ...draft, path: withShortKeys([...place.path, item]) };
    }
    if (!isFinal) yield* draftsOf(error.children ?? [], place, owner && classBelow(owner, error.property));
  }
}

function classBelow(owner: Class, property: string): Class | undefined {
  if (/^\d+$/.test(property)) return owner;
  const hint = typeHintOf(owner, property);
  return hint?.discriminator ? undefined : (hint?.fixed as Class | undefined);
}

function unpermittedDraft({ status, path, location }: Place): Draft {
  const code = 'unpermitted_parameter';
  return { status, path, location, code, phrase: codePhrase(code, { name: path.at(-1) }) };
}
