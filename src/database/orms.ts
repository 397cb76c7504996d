import { classesOf } from '../support/classes.js';
import { isRecord, valueAt } from '../support/objects.js';
import { textOf, type Recognizer, type Violation } from './violation.js';

// What the ORMs raise by themselves, without the database.

const BY_NAME = new Map<unknown, Violation['kind']>([
  ['EntityNotFoundError', 'not_found'],
  ['OptimisticLockVersionMismatchError', 'stale'],
  ['SequelizeEmptyResultError', 'not_found'],
  ['SequelizeOptimisticLockError', 'stale'],
]);

export const typeOrmOrSequelize: Recognizer = (error) => {
  const { name, errors } = error;
  const kind = BY_NAME.get(name);
  if (kind) return { kind };
  if (name !== 'SequelizeValidationError' || !Array.isArray(errors)) return undefined;
  return blanks(errors, (item) => valueAt(item, ['validatorKey']) === 'is_null');
};

/** Its class names are common ones, so its base class has to be there too. */
export const mikroOrm: Recognizer = (error) => {
  if (typeof error.getEntity !== 'function' || !classesOf(error).some(({ name }) => name === 'ValidationError'))
    return undefined;
  const message = textOf(error.message);
  if (error.name === 'NotFoundError') return { kind: 'not_found' };
  if (error.name === 'OptimisticLockError')
    return /^The optimistic lock .*failed/.test(message) ? { kind: 'stale' } : undefined;
  const property = /^Value for \w+\.(\w+) is required/.exec(message)?.[1];
  return property ? { kind: 'blank', columns: [property] } : undefined;
};

export const mongoose: Recognizer = (error) => {
  const classNames = classesOf(error).map(({ name }) => name);
  if (error.code === 11000 && classNames.includes('MongoError')) {
    return { kind: 'taken', columns: isRecord(error.keyPattern) ? Object.keys(error.keyPattern) : [] };
  }
  if (!classNames.includes('MongooseError')) return undefined;
  if (error.name === 'DocumentNotFoundError') return { kind: 'not_found' };
  if (error.name === 'VersionError') return { kind: 'stale' };
  if (error.name !== 'ValidationError' || !isRecord(error.errors)) return undefined;
  const items = Object.entries(error.errors).map(([path, item]) => ({ path, kind: valueAt(item, ['kind']) }));
  return blanks(items, (item) => item.kind === 'required');
};

/** A model's other validations are the author's to map, so one of them among the errors leaves all a 500. */
function blanks<Item>(items: Item[], isBlank: (item: Item) => boolean): Violation | undefined {
  if (items.length === 0 || !items.every(isBlank)) return undefined;
  return { kind: 'blank', columns: items.map((item) => textOf(valueAt(item, ['path']))) };
}
