import { classesOf } from '../support/classes.js';
import { isError, isRecord, orUndefined, valueAt } from '../support/objects.js';
import { allOrNone, textOf, type Recognizer, type Violation } from './violation.js';

export const mongoDb: Recognizer = (error) => {
  if (typeof error.code !== 'number' || !descendsFrom(error, 'MongoError')) return undefined;
  switch (error.code) {
    case 11000:
      return { kind: 'taken', columns: isRecord(error.keyPattern) ? Object.keys(error.keyPattern) : [] };
    case 121: // refused by the collection's validator
      return { kind: 'invalid' };
    case 112: // write conflict
      return { kind: 'conflict' };
    default:
      return undefined;
  }
};

export const mongoose: Recognizer = (error) => {
  if (!descendsFrom(error, 'MongooseError')) return undefined;
  if (error.name === 'DocumentNotFoundError') return { kind: 'not_found' };
  if (error.name === 'VersionError') return { kind: 'stale' };
  if (error.name === 'CastError') return mongooseRule(textOf(error.path), error);
  if (error.name !== 'ValidationError' || !isRecord(error.errors)) return undefined;
  // A subdocument's own ValidationError only repeats what is listed for its fields.
  const items = Object.entries(error.errors).filter(([, item]) => !isNamed(item, 'ValidationError'));
  return allOrNone(items.map(([path, item]) => mongooseRule(path, item)));
};

const INVALID_KINDS = new Set<unknown>(['min', 'max', 'minlength', 'enum', 'regexp']);

function mongooseRule(path: string, item: unknown): Violation | undefined {
  const columns = [path];
  const kind = valueAt(item, ['kind']);
  if (isNamed(item, 'CastError') || INVALID_KINDS.has(kind)) return { kind: 'invalid', columns };
  if (kind === 'required') return { kind: 'blank', columns };
  if (kind !== 'maxlength') return undefined;
  const limit = valueAt(item, ['properties', 'maxlength']);
  return { kind: 'too_long', columns, limit: typeof limit === 'number' ? limit : undefined };
}

function isNamed(error: unknown, name: string): boolean {
  return isError(error) && error.name === name;
}

/** Both libraries spell `name` out on each prototype. Another library's getter may throw there, as DOMException's does. */
function descendsFrom(error: unknown, name: string): boolean {
  return classesOf(error).some((type) => orUndefined(() => (type.prototype as Error).name) === name);
}
