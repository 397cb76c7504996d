import { snakeCase } from '../support/text.js';

// What reading a JSON:API document and pointing into it have in common.

export function isJsonApiType(contentType: string | undefined): boolean {
  return /^\s*application\/vnd\.api\+json\s*(?:;|$)/i.test(contentType ?? '');
}

/** `author`, `authorId` and `author_id` stand for the relationship `author`, and `tagIds` for `tags`. */
export function namesRelationship(key: string, relationship: string): boolean {
  const [ours, theirs] = [snakeCase(key), snakeCase(relationship)];
  if ([theirs, `${theirs}_id`, `${theirs}_ids`].includes(ours)) return true;
  const singular = /^(.+)_ids$/.exec(ours)?.[1];
  return !!singular && [`${singular}s`, `${singular}es`, singular.replace(/y$/, 'ies')].includes(theirs);
}
