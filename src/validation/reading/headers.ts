import type { AnyRequest } from '../../platform/exchange.js';
import type { Dictionary } from '../../support/objects.js';
import { usualText } from '../values/scalars.js';
import type { Members } from './members.js';
import { ValueReader } from './values.js';

const LIST_ITEM = /[^,\s](?:[^,]*[^,\s])?/g;

/** Gives the numbers, booleans and dates that a DTO declares their usual spelling. `rawHeaders` keeps what was sent. */
export function respellHeaders(request: AnyRequest, members: Members): void {
  const { headers } = request;
  for (const [key, { text, isTransformed, hasScalarType }] of members) {
    const name = key.toLowerCase();
    const sent = headers[name];
    if (typeof sent !== 'string' || !text.type || text.type === 'string' || isTransformed || hasScalarType) continue;
    const respell = (item: string) => usualText(item, text.type);
    const usual = text.isList ? sent.replace(LIST_ITEM, respell) : respell(sent);
    if (usual === sent) continue;
    headers[name] = usual;
    // Once an app has set headers of its own, Fastify hands out copies.
    if (request.headers !== headers) request.headers = headers;
  }
}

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

/** Reads what a header cannot show as text, such as the JSON of a nested DTO. */
export function readHeaders(picked: Dictionary, members: Members, maxDepth: number): Dictionary {
  return new ValueReader({ isForm: false, dropsEmpty: false }, maxDepth).readObject(picked, members);
}
