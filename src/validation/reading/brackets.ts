import { isPlainObject, type Dictionary } from '../../support/objects.js';
import type { Problem } from '../values/problems.js';
import type { Reader } from './reader.js';

// Reads keys such as `page[size]` and `ids[]`, which the platform's parser has left as they were sent.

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

/** `page` for `page[size]`. */
export function firstName(key: string): string {
  const end = key.indexOf('[');
  return end > 0 ? key.slice(0, end) : key;
}

/** A copy in which each of these keys is a list or an object under its first name. */
export function readBrackets(source: Dictionary, keys: ReadonlySet<string>, reader: Reader): Dictionary {
  const names = new Set([...keys].map(firstName));
  const root: Branch = { values: [] };
  for (const [key, value] of Object.entries(source)) {
    const name = keys.has(key) ? firstName(key) : key;
    add(memberOf(root, name), key.slice(name.length), value, reader.maxDepth);
  }
  const valueAt = (name: string, branch: Branch) => (names.has(name) ? valueOf(name, branch, reader) : source[name]);
  return Object.fromEntries([...root.members!].map(([name, branch]) => [name, valueAt(name, branch)]));
}

function add(start: Branch, brackets: string, value: unknown, maxDepth: number): void {
  // What is deeper still would be refused all the same.
  const steps = brackets === '' ? [] : brackets.slice(1, -1).split('][', maxDepth + 1);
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

function valueOf(key: string | number, { values, isList, members, problem }: Branch, reader: Reader): unknown {
  return reader.at(key, () => {
    const isMixed = members && (values.length > 0 || (members.has('') && members.size > 1));
    if (problem || isMixed) return reader.refuse(problem ?? TWO_FORMS);
    if (!members) return isList ? reader.noteList(values) : values[0];

    const keys = [...members.keys()];
    if (keys[0] !== '' && !keys.every(isIndex))
      return Object.fromEntries(keys.map((name) => [name, valueOf(name, members.get(name)!, reader)]));
    const list = keys.sort(compareIndexes).map((index, position) => valueOf(position, members.get(index)!, reader));
    return reader.noteList(list, keys[0] === '' ? undefined : keys);
  });
}

/** An object whose keys are all indexes, as `qs` makes of a long list, is that list. An index only orders the items. */
export function asList(value: unknown): unknown {
  const keys = isPlainObject(value) ? Object.keys(value) : [];
  if (keys.length === 0 || !keys.every(isIndex)) return value;
  return keys.sort(compareIndexes).map((key) => (value as Dictionary)[key]);
}

export function isIndex(key: string): boolean {
  return /^(?:0|[1-9]\d*)$/.test(key);
}

function compareIndexes(a: string, b: string): number {
  return a.length - b.length || (a < b ? -1 : 1);
}
