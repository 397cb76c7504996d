import { isObject } from '../../support/objects.js';
import { cut } from '../../support/text.js';

const MASK = '[FILTERED]';
const SECRET_NAME =
  /passw|passphrase|passcode|pwd|\bpass\b|secret|token|cookie|key|auth(?!or(?!i[sz]))|session|credential|signature|jwt|bearer|otp|cv[vc]|ssn|card.?n|email|crypt|salt|certificate/i;
const MAX_DEPTH = 8;
const MAX_MEMBERS = 100;
const MAX_TEXT_LENGTH = 1000;

/** Makes copies of a request's data that are safe to put on a screen, and small enough. */
export class Masking {
  /** @param filters The app's `filterParameters`. Each is tried on a name, and on its dotted path. */
  constructor(private readonly filters: readonly (string | RegExp)[]) {}

  mask(value: unknown, parents: string[] = [], depth = 0): unknown {
    if (typeof value === 'string') return this.maskText(value);
    if (ArrayBuffer.isView(value)) return `[${value.byteLength} bytes]`;
    if (!isObject(value) || value instanceof Date) return value;
    if (depth >= MAX_DEPTH) return '[…]';
    if (Array.isArray(value)) return value.slice(0, MAX_MEMBERS).map((item) => this.mask(item, parents, depth + 1));
    return Object.fromEntries(
      Object.entries(value)
        .slice(0, MAX_MEMBERS)
        .map(([name, member]) => {
          // JSON that was sent as a form is all in the key.
          if (/["{]/.test(name)) return [MASK, MASK];
          const isSecret = this.isSecret(name, parents);
          return [cut(name, 100), isSecret ? MASK : this.mask(member, [...parents, name], depth + 1)];
        }),
    );
  }

  /** Secrets also travel inside a value: in the URL of a `Referer`, or in a field that holds JSON. */
  private maskText(whole: string): string {
    const text = cut(whole, MAX_TEXT_LENGTH);
    if (/^\s*[[{]/.test(text) && this.holdsSecret(text)) return MASK;
    return text.replace(/([^?&#;=\s]+)=[^&#;\s]*/g, (pair, name: string) =>
      this.isSecret(name.replace(/%5[bd]/gi, '['), []) ? `${name}=${MASK}` : pair,
    );
  }

  /** The text may be cut off, so it is not parsed. A filter with a dot counts here by its last name. */
  private holdsSecret(json: string): boolean {
    const names = Array.from(json.matchAll(/"([^"]*)"\s*:/g), ([, name]) => name);
    const lastNames = this.filters.map((filter) => (typeof filter === 'string' ? filter.split('.').at(-1)! : filter));
    return SECRET_NAME.test(json) || matchesAny(lastNames, [...names, names.join('.')]);
  }

  private isSecret(name: string, parents: string[]): boolean {
    if (SECRET_NAME.test(name)) return true;
    // A flat parser leaves `cards[0][code]` as one name.
    const keys = [...parents, name].flatMap((key) => key.split(/[[\]]/)).filter((key) => !/^\d*$/.test(key));
    return matchesAny(this.filters, [name, ...keys, keys.join('.')]);
  }
}

function matchesAny(filters: readonly (string | RegExp)[], names: string[]): boolean {
  return filters.some((filter) =>
    names.some((name) =>
      typeof filter === 'string' ? name.toLowerCase().includes(filter.toLowerCase()) : name.search(filter) >= 0,
    ),
  );
}
