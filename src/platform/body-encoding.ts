import { isUtf8 } from 'node:buffer';
import { orUndefined } from '../support/objects.js';
import type { Exchange } from './exchange.js';

export type BodySyntax = 'json' | 'form';

// On Node's request, which is all that a Fastify parser and a middleware have in common.
const INVALID_ENCODING = Symbol.for('nestjs-rescue.invalid-encoding');

const NON_ASCII_ESCAPES = /(?:%[89a-f][\da-f])+/gi;
const UNFINISHED_ESCAPE = /%[\da-f]?$/i;

/** Whether a stock parser has read the body as UTF-8 though it is not, so that its text differs from what was meant. */
export function hasInvalidEncoding({ request }: Exchange): boolean {
  return INVALID_ENCODING in (request.raw ?? request);
}

/** Checks one body's bytes as they pass, and keeps only a character that is split between two chunks. */
export class EncodingCheck {
  private isValid = true;
  private splitCharacter?: Buffer;
  private splitEscape = '';

  constructor(private readonly syntax: BodySyntax) {}

  add(chunk: Buffer): void {
    if (!this.isValid) return;
    const read = this.syntax === 'form' ? this.unescape(chunk) : chunk;
    const bytes = this.splitCharacter ? Buffer.concat([this.splitCharacter, read]) : read;
    this.splitCharacter = undefined;
    if (isUtf8(bytes)) return;
    const lastLead = bytes.findLastIndex((byte) => byte >= 0xc0);
    this.isValid = lastLead >= 0 && bytes.length - lastLead < 4 && isUtf8(bytes.subarray(0, lastLead));
    if (this.isValid) this.splitCharacter = Buffer.from(bytes.subarray(lastLead));
  }

  /** A parser may have been told another default charset, so what it has made of the bytes must show the damage. */
  finish(request: object, parsed: unknown): void {
    if (this.isValid && !this.splitCharacter) return;
    const text = orUndefined(() => JSON.stringify(parsed));
    const isDamaged =
      text === undefined || text.includes('\ufffd') || (this.syntax === 'form' && text.search(NON_ASCII_ESCAPES) >= 0);
    if (isDamaged) Reflect.set(request, INVALID_ENCODING, true);
  }

  /** An escape of an ASCII character is as valid as that character, so it may stay. */
  private unescape(chunk: Buffer): Buffer {
    if (!this.splitEscape && !chunk.includes('%')) return chunk;
    const text = this.splitEscape + chunk.toString('latin1');
    this.splitEscape = UNFINISHED_ESCAPE.exec(text.slice(-2))?.[0] ?? '';
    const whole = text.slice(0, text.length - this.splitEscape.length);
    const bytesOf = (escapes: string) => Buffer.from(escapes.replaceAll('%', ''), 'hex').toString('latin1');
    return Buffer.from(whole.replace(NON_ASCII_ESCAPES, bytesOf), 'latin1');
  }
}
