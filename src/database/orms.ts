import { classesOf } from '../support/classes.js';
import { valueAt } from '../support/objects.js';
import { allOrNone, textOf, type Recognizer, type Violation } from './violation.js';

// What the SQL libraries raise by themselves, without the database.

export const typeOrm: Recognizer = ({ message, stringifyCriteria }) => {
  if (typeof stringifyCriteria === 'function') return { kind: 'not_found' };
  const isStale = /^The optimistic lock on entity \S+ failed, version .+ was expected, but is /.test(textOf(message));
  return isStale ? { kind: 'stale' } : undefined;
};

/** Sequelize spells its errors' names out. */
export const sequelize: Recognizer = ({ name, errors }) => {
  if (name === 'SequelizeEmptyResultError') return { kind: 'not_found' };
  if (name === 'SequelizeOptimisticLockError') return { kind: 'stale' };
  if (name !== 'SequelizeValidationError' || !Array.isArray(errors)) return undefined;
  return allOrNone(errors.map(sequelizeRule));
};

function sequelizeRule(item: unknown): Violation | undefined {
  const columns = [textOf(valueAt(item, ['path']))];
  if (valueAt(item, ['validatorKey']) === 'is_null') return { kind: 'blank', columns };
  // Only a built-in validator has a name.
  return valueAt(item, ['validatorName']) ? { kind: 'invalid', columns } : undefined;
}

/** Each of its classes is known by a static method that makes its errors. */
export const mikroOrm: Recognizer = (error) => {
  if (typeof error.getEntity !== 'function') return undefined;
  const hasFactory = (name: string) => classesOf(error).some((type) => name in type);
  const message = textOf(error.message);
  if (hasFactory('findOneFailed')) return { kind: 'not_found' };
  if (hasFactory('lockFailed')) return /^The optimistic lock .*failed/.test(message) ? { kind: 'stale' } : undefined;
  const property = /^Value for [\w$]+\.(\w+) is required/.exec(message)?.[1];
  return property ? { kind: 'blank', columns: [property] } : undefined;
};

export const kysely: Recognizer = ({ message, node }) =>
  message === 'no result' && textOf(valueAt(node, ['kind'])).endsWith('Node') ? { kind: 'not_found' } : undefined;
