import { isUtf8 } from 'node:buffer';

/** Decodes UTF-8 or UTF-16. A legacy code page cannot be told from another, so it is refused rather than guessed. */
export function decode(bytes: Buffer): string {
  const encoding = encodingOf(bytes);
  if (encoding === 'utf-8' && !isUtf8(bytes)) {
    const line = bytes
      .toString('latin1')
      .split('\n')
      .findIndex((text) => !isUtf8(Buffer.from(text, 'latin1')));
    throw new Error(
      `line ${line + 1} is not UTF-8, but perhaps a legacy code page such as Windows-1252. Save the file as UTF-8.`,
    );
  }
  const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  if (text.includes('\0')) throw new Error('it is neither UTF-8 nor UTF-16 text. Save the file as UTF-8.');
  return text.replace(/^\uFEFF+/, '').replace(/\r\n?/g, '\n');
}

/** Without a byte-order mark, the zero byte of a first character in ASCII gives UTF-16 away. */
function encodingOf([first, second]: Buffer): string {
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be';
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  return 'utf-8';
}
