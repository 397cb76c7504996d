import type { Class } from '../../support/classes.js';
import { isNil } from '../../support/objects.js';
import type { Cursor } from '../cursor.js';
import { BLANK, WRONG_TYPE } from '../problems.js';
import { adopt } from './adopt.js';
import { buildObject } from './build.js';
import { checkObject } from './check.js';
import { isOrdinaryObject, mapItems } from './convert.js';

/** Returns the instance. What is wrong with it goes to the cursor's findings. */
export function validateDto(type: Class, value: unknown, cursor: Cursor): unknown {
  if (!isOrdinaryObject(value)) return refuse(value, 'object', cursor);
  const instance = buildObject(type, value, cursor, true);
  checkObject(instance, cursor);
  return instance;
}

export function validateDtos(type: Class, value: unknown, cursor: Cursor): unknown {
  if (!Array.isArray(value)) return refuse(value, 'array', cursor);
  return mapItems(value, cursor, (item) => (cursor.findings.isFull ? undefined : validateDto(type, item, cursor)));
}

/** Asks the rules about what has been through its `@Transform`s already: an instance, or a pipe's copy of one. */
export function recheckDto(type: Class, value: unknown, cursor: Cursor): unknown {
  if (!isOrdinaryObject(value)) return refuse(value, 'object', cursor);
  const instance = value instanceof type ? value : adopt(type, value, cursor.plans, cursor.findings.settings.maxDepth);
  checkObject(instance, cursor, cursor.plans.options.strays === 'whitelist' ? 'foreign' : 'settled');
  return instance;
}

function refuse(value: unknown, wanted: 'object' | 'array', cursor: Cursor): void {
  cursor.report(isNil(value) && cursor.path.length > 0 ? BLANK : WRONG_TYPE[wanted]);
}
