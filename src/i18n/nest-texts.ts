import { boundedCache } from '../support/bounded-cache.js';
import { en } from './locales/en.js';
import type { Phrase } from './phrase.js';

const MAX_LENGTH = 400;

/** What follows ` - ` is the name of an upload's field. */
const PATTERNS = Object.entries(en.errors.nest).map(([name, text]) => {
  const source = text.replace(/[()]/g, '\\$&').replace(/%\{(\w+)\}/g, '(?<$1>.+?)');
  return { name, pattern: new RegExp(`^${source}(?<suffix> - .+)?$`) };
});

const recognize = boundedCache((text): { phrase?: Phrase; suffix?: string } => {
  for (const { name, pattern } of PATTERNS) {
    const groups = pattern.exec(text)?.groups;
    if (!groups) continue;
    const { suffix, ...params } = groups;
    // A guard's refusal says no more than its status, which a language of the app's own may well have.
    const keys = [`errors.nest.${name}`, ...(name === 'forbidden_resource' ? ['errors.codes.forbidden'] : [])];
    return { phrase: { keys, params }, suffix };
  }
  return {};
});

/** Nest throws English sentences with no code, so they are known by their wording. Any other text stays as it is. */
export function translateNestText(text: string, say: (phrase: Phrase) => string): string {
  const { phrase, suffix = '' } = text.length > MAX_LENGTH ? {} : recognize(text);
  return phrase ? say(phrase) + suffix : text;
}
