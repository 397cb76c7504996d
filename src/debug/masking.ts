import { isObject } from '../support/objects.js';
import { cut } from '../support/text.js';
import { MASK, maskCards } from './cards.js';

const SECRET_NAME =
  /passw|passphrase|passcode|pwd|\bpass\b|secret|token|cookie|key|auth(?!or(?!i[sz]))|session|credential|signature|jwt|bearer|otp|cv[vc]|ssn|card.?n|email|crypt|salt|certificate/i;
const MAX_DEPTH = 8;
const MAX_MEMBERS = 100;
const MAX_TEXT_LENGTH = 4000;
const URL_PASSWORD = /(?<=:\/\/[^\s/:@]*:)[^\s/]+(?=@)/g;
/** PostgreSQL lists the values of a refused row or key apart from their names, if it has those at all. */
const ROW_VALUES = /^(Failing row contains |Key \((.*?)\)=).*/s;
/** The last text may have been cut off. A short number is more likely a limit than a secret. */
const SQL_VALUE = /'(?:[^'\\]|\\.|'')*'?|(?<![\w$])\d{3,}\b/gs;

/** Makes copies of a request's or an error's data that are safe to put on a screen, and small enough. */
export class Masking {
  /** @param filters The app's `filterParameters`. Each is tried on a name, and on its dotted path. */
  constructor(private readonly filters: readonly (string | RegExp)[]) {}

  mask(value: unknown, parents: string[] = [], depth = 0): unknown {
    if (typeof value === 'string') return this.maskText(value);
    if (typeof value === 'number') return maskCards(String(value)).includes(MASK) ? MASK : value;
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
          return [cut(maskCards(name), 100), isSecret ? MASK : this.mask(member, [...parents, name], depth + 1)];
        }),
    );
  }

  /** Whether any word of a statement is the name of a secret. */
  namesSecret(statement: string): boolean {
    const words = new Set(statement.match(/\w+/g));
    return SECRET_NAME.test(statement) || matchesAny(this.lastNames, [...words]);
  }

  /** Some drivers write the values into the statement. */
  maskStatement(statement: string): string {
    return cut(maskCards(statement), MAX_TEXT_LENGTH).replace(SQL_VALUE, `'${MASK}'`);
  }

  /** Secrets also travel inside a value: in the URL of a `Referer`, or in a field that holds JSON. */
  private maskText(whole: string): string {
    const text = cut(maskCards(whole), MAX_TEXT_LENGTH).replace(URL_PASSWORD, MASK);
    const [, lead, columns] = ROW_VALUES.exec(text) ?? [];
    if (lead && (columns === undefined || this.namesSecret(columns))) return lead + MASK;
    if (/^\s*[[{]/.test(text) && this.holdsSecret(text)) return MASK;
    return text.replace(/(?<![^?&#;=\s])([^?&#;=\s]+)=[^&#;\s]*/g, (pair, name: string) =>
      this.isSecret(name.replace(/%5[bd]/gi, '['), []) ? `${name}=${MASK}` : pair,
    );
  }

  /** The text may be cut off, so it is not parsed. A filter with a dot counts here by its last name. */
  private holdsSecret(json: string): boolean {
    const names = Array.from(json.matchAll(/"([^"]*)"\s*:/g), ([, name]) => name);
    return SECRET_NAME.test(json) || matchesAny(this.lastNames, [...names, names.join('.')]);
  }

  private get lastNames(): (string | RegExp)[] {
    return this.filters.map((filter) => (typeof filter === 'string' ? filter.split('.').at(-1)! : filter));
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
