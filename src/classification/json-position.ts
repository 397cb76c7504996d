const SPACE = /[ \t\n\r]*/y;
const SCALAR = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
// eslint-disable-next-line no-control-regex -- JSON forbids these in a string
const STRING_PART = /[^"\\\x00-\x1f]+|\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;

/**
 * Where a text stops being JSON, counted from 1, or `undefined` if it is JSON. `JSON.parse` says so only for some
 * mistakes and on some runtimes, and Fastify drops its message.
 */
export function jsonMistakeIn(text: string): { line: number; column: number } | undefined {
  const json = text.replace(/^\uFEFF/, '');
  const scanner = new Scanner(json);
  if (scanner.document()) return undefined;
  let line = 1;
  let lineStart = 0;
  for (let end = json.indexOf('\n'); end >= 0 && end < scanner.offset; end = json.indexOf('\n', end + 1)) {
    line++;
    lineStart = end + 1;
  }
  return { line, column: scanner.offset - lineStart + 1 };
}

/** Each method moves past what it names, or stops at the mistake and returns false. None recurses. */
class Scanner {
  offset = 0;

  constructor(private readonly text: string) {}

  document(): boolean {
    const closers: string[] = [];
    for (;;) {
      if (closers.at(-1) === '}' && !(this.string() && this.mark(':'))) return false;
      const closer = this.mark('{') ? '}' : this.mark('[') ? ']' : undefined;
      if (closer && !this.mark(closer)) {
        closers.push(closer);
        continue;
      }
      if (!closer && !this.match(SCALAR) && !this.string()) return false;
      while (closers.length > 0 && this.mark(closers.at(-1)!)) closers.pop();
      if (closers.length === 0) return this.match(SPACE) && this.offset === this.text.length;
      if (!this.mark(',')) return false;
    }
  }

  private string(): boolean {
    if (!this.mark('"')) return false;
    while (this.match(STRING_PART));
    return this.character('"');
  }

  private mark(mark: string): boolean {
    return this.match(SPACE) && this.character(mark);
  }

  private character(character: string): boolean {
    const isThere = this.text[this.offset] === character;
    if (isThere) this.offset++;
    return isThere;
  }

  private match(pattern: RegExp): boolean {
    pattern.lastIndex = this.offset;
    const isThere = pattern.test(this.text);
    if (isThere) this.offset = pattern.lastIndex;
    return isThere;
  }
}
