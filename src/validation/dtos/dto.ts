import type { Class } from '../../support/classes.js';
import { isNil, isRecord } from '../../support/objects.js';
import { buildObject } from './build.js';
import { checkObject } from './check.js';
import type { Cursor } from '../findings.js';
import { BLANK, WRONG_TYPE } from '../problems.js';

/** Returns the instance. What is wrong with it goes to the cursor's findings. */
export function validateDto(type: Class, value: unknown, cursor: Cursor): unknown {
  if (!isRecord(value) || ArrayBuffer.isView(value))
    return cursor.report(isNil(value) && cursor.path.length > 0 ? BLANK : WRONG_TYPE.object);
  const instance = buildObject(type, value, cursor, true);
  checkObject(instance, cursor);
  return instance;
}

export function validateDtos(type: Class, value: unknown, cursor: Cursor): unknown {
  if (!Array.isArray(value)) return cursor.report(isNil(value) && cursor.path.length > 0 ? BLANK : WRONG_TYPE.array);
  return value.map((item, index) => {
    if (cursor.findings.isFull) return undefined;
    cursor.path.push(index);
    const instance = validateDto(type, item, cursor);
    cursor.path.pop();
    return instance;
  });
}
