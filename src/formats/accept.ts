import { boundedCache } from '../support/bounded-cache.js';

/** One member of an `Accept` header. */
export interface MediaRange {
  /** In lower case, and maybe with wildcards. */
  type: string;
  quality: number;
  /** All but `q`, without their quotes. */
  parameters: [name: string, value: string][];
}

// A separator inside a quoted string is text. A string that is never closed runs to the end.
const MEMBERS = /(?:"(?:\\.|[^"\\])*"?|[^,"])+/g;
const PARTS = /(?:"(?:\\.|[^"\\])*"?|[^;"])+/g;

/** RFC 9110, section 12.5.1, in the header's order. Negotiator shows neither qualities nor parameters. */
export const mediaRanges = boundedCache((accept) => (accept.match(MEMBERS) ?? []).map(toRange));

function toRange(member: string): MediaRange {
  const [type = '', ...rest] = (member.match(PARTS) ?? []).map((part) => part.trim());
  const parameters = rest.filter(Boolean).map(toParameter);
  const quality = parameters.find(([name]) => name === 'q')?.[1] ?? '1';
  return {
    type: type.toLowerCase(),
    quality: parseFloat(quality) || 0,
    parameters: parameters.filter(([name]) => name !== 'q'),
  };
}

function toParameter(text: string): [string, string] {
  const [name, ...value] = text.split('=');
  return [name.trim().toLowerCase(), value.join('=').trim().replace(/^"|"$/g, '')];
}
