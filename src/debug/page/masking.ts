import { isObject } from '../../support/objects.js';
import { cut } from '../../support/text.js';

const MASK = '[FILTERED]';
const SECRET_NAME =
  /passw|passphrase|passcode|pwd|\bpass\b|secret|token|cookie|key|auth(?!or(?!i[sz]))|session|credential|signature|jwt|bearer|otp|cv[vc]|ssn|card.?n/i;
const MAX_DEPTH = 8;
const MAX_MEMBERS = 100;
const MAX_TEXT_LENGTH = 1000;

/** A copy of a request's data that is safe to put on a screen, and small enough. */
export function masked(value: unknown, depth = 0): unknown {
  if (typeof value === 'string') return maskText(value);
  if (ArrayBuffer.isView(value)) return `[${value.byteLength} bytes]`;
  if (!isObject(value) || value instanceof Date) return value;
  if (depth >= MAX_DEPTH) return '[…]';
  if (Array.isArray(value)) return value.slice(0, MAX_MEMBERS).map((item) => masked(item, depth + 1));
  return Object.fromEntries(
    Object.entries(value)
      .slice(0, MAX_MEMBERS)
      // JSON that was sent as a form is all in the key.
      .map(([name, member]) =>
        /["{]/.test(name) ? [MASK, MASK] : [cut(name, 100), SECRET_NAME.test(name) ? MASK : masked(member, depth + 1)],
      ),
  );
}

/** Secrets also travel inside a value: in the URL of a `Referer`, or in a field that holds JSON. */
function maskText(whole: string): string {
  const text = cut(whole, MAX_TEXT_LENGTH);
  if (/^\s*[[{]/.test(text) && SECRET_NAME.test(text)) return MASK;
  return text.replace(/([^?&#;=\s]+)=[^&#;\s]*/g, (pair, name: string) =>
    SECRET_NAME.test(name) ? `${name}=${MASK}` : pair,
  );
}
