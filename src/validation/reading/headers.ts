import type { Dictionary } from '../../support/objects.js';
import type { Members } from './members.js';
import { ValueReader } from './values.js';

/** The headers that a DTO declares, under its own spelling of their names. In a header, commas separate a list's items. */
export function pickHeaders(headers: Dictionary, members: Members): Dictionary {
  const entries = [...members].flatMap(([key, { text, isTransformed }]): [string, unknown][] => {
    const name = key.toLowerCase();
    if (!Object.hasOwn(headers, name)) return [];
    const value = headers[name];
    const isList = typeof value === 'string' && value !== '' && text.isList && !isTransformed;
    return [[key, isList ? value.split(',').map((item) => item.trim()) : value]];
  });
  return Object.fromEntries(entries);
}

/** They stay on the request as they were sent. */
export function readHeaders(picked: Dictionary, members: Members, maxDepth: number): Dictionary {
  return new ValueReader({ isForm: false, dropsEmpty: false }, maxDepth).readObject(picked, members);
}
