import { isObject, presence } from '../../support/objects.js';
import { escapeMarkup, toJson } from '../../support/text.js';
import type { ErrorContext } from '../error-context.js';

export function renderXml({ errors, meta }: ErrorContext): string {
  // Through JSON, so that dates and `toJSON` read the same in every format.
  const plain = JSON.parse(toJson({ errors, meta: presence(meta) })) as { errors: unknown[]; meta?: unknown };
  const children =
    plain.errors.map((entry) => element('error', entry)).join('') + (plain.meta ? element('meta', plain.meta) : '');
  return `<?xml version="1.0" encoding="UTF-8"?>\n<errors>${children}</errors>\n`;
}

function element(name: string, value: unknown): string {
  return /^(?!xml)[a-z_][\w.-]*$/i.test(name)
    ? `<${name}>${content(value)}</${name}>`
    : `<member name="${escapeMarkup(name)}">${content(value)}</member>`;
}

function content(value: unknown): string {
  if (Array.isArray(value)) return value.map((item) => element('item', item)).join('');
  if (isObject(value))
    return Object.entries(value)
      .map(([name, member]) => element(name, member))
      .join('');
  // A parser would read a bare carriage return as a line feed.
  return escapeMarkup(`${(value as string | number | boolean | null) ?? ''}`).replaceAll('\r', '&#13;');
}
