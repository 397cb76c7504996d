import type { ErrorMapper, RescueResponse } from '../errors/description.js';
import {
  aFunction,
  aStatus,
  DESCRIPTION_MEMBERS,
  expecting,
  listOf,
  shape,
  type Check,
} from '../support/option-checks.js';
import type { OptionGroup } from '../support/option-group.js';
import type { Class } from '../support/classes.js';
import { isRecord } from '../support/objects.js';

export type RescueResponses =
  Readonly<Record<string, RescueResponse>> | readonly (readonly [Class | string, RescueResponse])[];

export interface ClassificationOptions {
  /** Asked first, in order. */
  mappers?: readonly ErrorMapper[];
  /** The answer for each error class. The nearest ancestor wins. */
  rescueResponses?: RescueResponses;
}

export type ClassificationSettings = Required<ClassificationOptions>;

const rescueResponse: Check = (value, name) =>
  (isRecord(value) ? shape(DESCRIPTION_MEMBERS, ['status']) : aStatus)(value, name);

const rescueResponseEntry: Check = (value, name) => {
  expecting(
    'a pair of an error class and its response',
    (pair) => Array.isArray(pair) && ['function', 'string'].includes(typeof pair[0]),
  )(value, name);
  rescueResponse((value as unknown[])[1], name);
};

const rescueResponses: Check = (value, name) => {
  if (Array.isArray(value)) return listOf(rescueResponseEntry)(value, name);
  expecting('a record or an array of pairs', (record) => isRecord(record) && !(Symbol.iterator in record))(value, name);
  for (const [className, response] of Object.entries(value as object)) rescueResponse(response, `${name}.${className}`);
};

export const CLASSIFICATION_OPTIONS: OptionGroup<ClassificationOptions, ClassificationSettings> = {
  checks: { mappers: listOf(aFunction), rescueResponses },
  toSettings: ({ mappers = [], rescueResponses = {} }) => ({ mappers, rescueResponses }),
};
