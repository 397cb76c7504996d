import type { Class } from '../../support/classes.js';
import { isNil, type Dictionary } from '../../support/objects.js';
import type { Cursor } from '../cursor.js';
import { asList, jsonIn } from '../input/text-values.js';
import { BLANK, WRONG_TYPE } from '../problems.js';
import { adopt } from './adopt.js';
import { buildObject } from './build.js';
import { checkObject } from './check.js';
import { isOrdinaryObject, mapItems } from './convert.js';

/** Returns the instance. What is wrong with it goes to the cursor's findings. */
export function validateDto(type: Class, value: unknown, cursor: Cursor, isPartial = false): unknown {
  const json = cursor.isText ? jsonIn(value) : undefined;
  if (json) return cursor.inJson(json, () => validateDto(type, json, cursor, isPartial));
  if (!isOrdinaryObject(value)) return refuse(value, 'object', cursor);
  if (isPartial) return validatePartial(type, value, cursor);
  const instance = buildObject(type, value, cursor, true);
  checkObject(instance, cursor);
  return instance;
}

export function validateDtos(type: Class, value: unknown, cursor: Cursor, isPartial = false): unknown {
  const json = cursor.isText ? jsonIn(value) : undefined;
  if (json) return cursor.inJson(json, () => validateDtos(type, json, cursor, isPartial));
  const items = cursor.isText ? asList(value) : value;
  if (!Array.isArray(items)) return refuse(items, 'array', cursor);
  return mapItems(items, cursor, (item) =>
    cursor.findings.isFull ? undefined : validateDto(type, item, cursor, isPartial),
  );
}

/** Asks the rules about what has been through its `@Transform`s already: an instance, or a pipe's copy of one. */
export function recheckDto(type: Class, value: unknown, cursor: Cursor): unknown {
  if (!isOrdinaryObject(value)) return refuse(value, 'object', cursor);
  const instance = value instanceof type ? value : adopt(type, value, cursor.plans, cursor.findings.settings.maxDepth);
  checkObject(instance, cursor, cursor.plans.options.strays === 'whitelist' ? 'foreign' : 'settled');
  return instance;
}

/** The defaults stay until the rules have run, so that a condition decides as it does for the full DTO. */
function validatePartial(type: Class, source: Dictionary, cursor: Cursor): object {
  const sent = new Set<string>();
  const instance = buildObject(type, source, cursor, true, undefined, sent) as Dictionary;
  checkObject(instance, cursor, 'built', undefined, sent);
  for (const key of Object.keys(instance)) {
    if (!sent.has(key) || instance[key] === undefined) cursor.findings.removeLater(instance, key);
  }
  return instance;
}

function refuse(value: unknown, wanted: 'object' | 'array', cursor: Cursor): void {
  cursor.measureDepth();
  cursor.report(isNil(value) && cursor.path.length > 0 ? BLANK : WRONG_TYPE[wanted]);
}
