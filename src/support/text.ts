/** The lower-case words of a name in any common spelling: `zipCode`, `zip_code`, `ZIPCode`. */
export function wordsOf(name: string): string[] {
  return name
    .replace(/([\p{Ll}\d])(\p{Lu})/gu, '$1 $2')
    .replace(/(\p{Lu})(\p{Lu}\p{Ll})/gu, '$1 $2')
    .toLowerCase()
    .split(/[^\p{L}\p{M}\p{N}]+/u)
    .filter(Boolean);
}

export function snakeCase(name: string): string {
  return wordsOf(name).join('_');
}

export function pascalCase(name: string): string {
  return wordsOf(name).map(capitalize).join('');
}

export function humanize(name: string): string {
  return capitalize(wordsOf(name).join(' ')) || name;
}

function capitalize(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** Shortens without leaving half a surrogate pair. */
export function cut(text: string, length: number): string {
  return text.length > length ? text.slice(0, length).replace(/[\uD800-\uDBFF]$/, '') : text;
}

export function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** Keeps a client's text from starting a log line of its own or driving a terminal. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, (character) => (character === '\n' ? '\\n' : unicodeEscape(character)));
}

/** Percent-encodes as UTF-8. Unlike `encodeURIComponent`, it never throws on a lone surrogate. */
export function percentEncode(text: string): string {
  return Buffer.from(text).toString('hex').toUpperCase().replace(/../g, '%$&');
}

/** Splits what nestjs-i18n's `i18nValidationMessage` makes, `key|{"value":…}`. It holds the submitted value. */
export function translationKeyOf(message: string): { key: string; json: string } | undefined {
  const [, key, json] = /^([^\s|]+)\|(\{.*)$/s.exec(message) ?? [];
  return key ? { key, json } : undefined;
}

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };
const NOT_IN_XML = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;

/** Makes any text safe as HTML or XML content, or as a quoted attribute value. */
export function escapeMarkup(text: string): string {
  return text.replace(NOT_IN_XML, '\uFFFD').replace(/[&<>"']/g, (character) => ENTITIES[character]);
}

/** `JSON.stringify` that also takes BigInts, which database drivers put into ids. */
export function toJson(value: unknown): string {
  try {
    return JSON.stringify(value);
  } catch {
    return JSON.stringify(value, (_, member: unknown) => (typeof member === 'bigint' ? String(member) : member));
  }
}
