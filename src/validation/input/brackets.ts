import type { Dictionary } from '../../support/objects.js';
import type { Cursor } from '../cursor.js';
import type { Problem } from '../problems.js';
import { compareIndexes, isIndex } from './text-values.js';

// Reads keys such as `page[size]` and `ids[]`, which the platform's parser has left as they were sent.

/** What to do with a bracketed key: read it, keep it as it is, or make one stray of all keys with its first name. */
export type UseOf = (name: string, key: string) => 'read' | 'keep' | 'stray';

/** What has been sent for one name. */
interface Branch {
  values: unknown[];
  /** Some of the values came with `[]`, or with a repeated key. */
  isList?: boolean;
  /** In a Map, so that no key reaches a prototype and no index sizes an array. */
  members?: Map<string, Branch>;
  problem?: Problem;
}

const TWO_FORMS: Problem = { code: 'invalid', messages: ['invalid_two_forms', 'invalid'] };
const UNREADABLE: Problem = { code: 'invalid', messages: ['invalid_brackets', 'invalid'] };

const indexesOfLists = new WeakMap<object, string[]>();

/**
 * A copy in which each bracketed key that is to be read is a list or an object under its first name. The keys as they
 * were sent stay readable, but not enumerable, for a `@Transform` that looks them up in its `obj`.
 */
export function readBrackets(source: Dictionary, useOf: UseOf, cursor: Cursor): Dictionary {
  const keys = Object.keys(source);
  const names = new Map<string, { name: string; isStray?: boolean }>();
  for (const key of keys) {
    const end = key.indexOf('[');
    const use = end > 0 ? useOf(key.slice(0, end), key) : 'keep';
    if (use !== 'keep') names.set(key, { name: key.slice(0, end), isStray: use === 'stray' });
  }
  if (names.size === 0) return source;

  const root: Branch = { values: [] };
  for (const key of keys) {
    const { name, isStray } = names.get(key) ?? { name: key };
    add(memberOf(root, name), isStray ? '' : key.slice(name.length), source[key], cursor);
  }
  const result = objectOf(root.members!, cursor);
  for (const key of names.keys()) Object.defineProperty(result, key, { value: source[key], configurable: true });
  return result;
}

/** A list that was read from `seats[3]=…` is an object again where the DTO expects a record or a Map. */
export function asEntries(value: unknown): unknown {
  const indexes = Array.isArray(value) ? indexesOfLists.get(value) : undefined;
  return indexes ? Object.fromEntries(indexes.map((key, position) => [key, (value as unknown[])[position]])) : value;
}

function add(start: Branch, brackets: string, value: unknown, cursor: Cursor): void {
  const steps = brackets === '' ? [] : brackets.slice(1, -1).split('][');
  if (steps.length >= cursor.findings.settings.maxDepth) throw cursor.tooDeep();
  const appends = steps.at(-1) === '';
  if (appends) steps.pop();
  const isMalformed = brackets !== '' && (!brackets.endsWith(']') || steps.some((step) => /[[\]]/.test(step)));
  // The parser has grouped the values by key, so nothing tells which of several belong to one item of `lines[][qty]`.
  if (isMalformed || (steps.includes('') && Array.isArray(value))) return void (start.problem = UNREADABLE);

  const branch = steps.reduce(memberOf, start);
  branch.isList ||= appends || Array.isArray(value) || branch.values.length > 0;
  for (const item of Array.isArray(value) ? Object.values<unknown>(value) : [value]) branch.values.push(item);
}

function memberOf(branch: Branch, name: string): Branch {
  const members = (branch.members ??= new Map<string, Branch>());
  if (!members.has(name)) members.set(name, { values: [] });
  return members.get(name)!;
}

function objectOf(members: Map<string, Branch>, cursor: Cursor): Dictionary {
  return Object.fromEntries([...members].map(([name, branch]) => [name, valueAt(name, branch, cursor)]));
}

function valueAt(key: string | number, branch: Branch, cursor: Cursor): unknown {
  cursor.path.push(key);
  const value = valueOf(branch, cursor);
  cursor.path.pop();
  return value;
}

function valueOf({ values, isList, members, problem }: Branch, cursor: Cursor): unknown {
  const isMixed = members && (values.length > 0 || (members.has('') && members.size > 1));
  if (problem || isMixed) return cursor.reportUnreadable(problem ?? TWO_FORMS);
  if (!members) return isList ? values : values[0];

  const keys = [...members.keys()];
  if (keys[0] !== '' && !keys.every(isIndex)) return objectOf(members, cursor);
  const list = keys.sort(compareIndexes).map((key, position) => valueAt(position, members.get(key)!, cursor));
  if (keys[0] !== '') indexesOfLists.set(list, keys);
  return list;
}
