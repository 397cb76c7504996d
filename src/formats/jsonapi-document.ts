import { snakeCase } from '../support/text.js';

// What reading a JSON:API document and pointing into it have in common.

export function isJsonApiType(contentType: string | undefined): boolean {
  return /^\s*application\/vnd\.api\+json\s*(?:;|$)/i.test(contentType ?? '');
}

/** The relationships that a key may stand for, in snake case: `author` for `authorId`, and `tags` for `tagIds`. */
export function relationshipNames(key: string): string[] {
  const name = snakeCase(key);
  const [, singular, plural] = /^(.+)_id(s?)$/.exec(name) ?? [];
  if (!singular) return [name];
  return [name, singular, ...(plural ? [`${singular}s`, `${singular}es`, singular.replace(/y$/, 'ies')] : [])];
}

const MAX_NAME_LENGTH = 200;

/** A client's name for a relationship, in snake case. One that is longer than any property's is not worth the time. */
export function sentRelationship(name: string): string {
  return name.length > MAX_NAME_LENGTH ? name : snakeCase(name);
}
