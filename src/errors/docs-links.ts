import { attempt } from '../support/callbacks.js';
import { nonEmptyString } from '../support/objects.js';
import type { ErrorEntry } from './entry.js';

export type DocsUrl = (code: string) => string | undefined;

/** Sets `link` on each entry whose code has a page. It changes the entries, so give it the copies from `translate`. */
export function addLinks(entries: ErrorEntry[], docsUrl: DocsUrl | undefined): ErrorEntry[] {
  if (!docsUrl) return entries;
  const codes = new Set(entries.map(({ code }) => code));
  const links = new Map([...codes].map((code) => [code, nonEmptyString(attempt('docsUrl', () => docsUrl(code)))]));
  for (const entry of entries) {
    const link = links.get(entry.code);
    if (link) entry.link = link;
  }
  return entries;
}
