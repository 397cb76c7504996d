import { randomFillSync } from 'node:crypto';

const DIGITS = Buffer.from('0123456789abcdef');
const POSITIONS = [0, 2, 4, 6, 9, 11, 14, 16, 19, 21, 24, 26, 28, 30, 32, 34];

const random = Buffer.alloc(1024 * POSITIONS.length);
const characters = Array.from(Buffer.alloc(36, '-'));
let used = random.length;

/** A version 4 UUID in one piece. Node's own is 20 strings, which every response would have to keep and join. */
export function uuid(): string {
  if (used === random.length) {
    randomFillSync(random);
    used = 0;
  }
  random[used + 6] = (random[used + 6] & 0x0f) | 0x40;
  random[used + 8] = (random[used + 8] & 0x3f) | 0x80;
  for (const position of POSITIONS) {
    const byte = random[used++];
    characters[position] = DIGITS[byte >> 4];
    characters[position + 1] = DIGITS[byte & 0x0f];
  }
  return String.fromCharCode(...characters);
}
