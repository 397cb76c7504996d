import { expect, test } from '@jest/globals';
import { Controller, Get } from '@nestjs/common';
import { Conditional, type ConditionalGet } from 'nestjs-rescue';
import { createHash } from 'node:crypto';
import { describeApp } from './support/app.js';

let etag;

@Controller()
class Tagged {
  @Get() show(@Conditional() conditional: ConditionalGet) {
    conditional.freshWhen({ etag });
    return {};
  }
}

class Song {
  play = () => undefined;
  constructor(readonly version?: number) {}
}
class Counter {
  id = 1;
  #count = 0;
  get count() {
    return this.#count;
  }
}

describeApp('an etag', { controllers: [Tagged] }, (app) => {
  test.each<[string, (n: number) => unknown]>([
    ['a Set', (n) => new Set([n])],
    ["a Map's value", (n) => new Map([['a', n]])],
    ["a Map's key", (n) => new Map([[{ n }, 1]])],
    ['nested collections', (n) => ({ list: [new Map([['a', new Set([BigInt(n)])]])] })],
    ['what toJSON returns', (n) => ({ toJSON: () => new Set([n]) })],
    ['URLSearchParams', (n) => new URLSearchParams({ n: String(n) })],
    ['a typed array', (n) => new Uint8Array([n])],
    ['a number that JSON lacks', (n) => [n === 1 ? Infinity : -Infinity]],
    ['an instance', (n) => new Song(n)],
  ])('follows %s', async (_title, make) => {
    etag = make(1);
    const condition = { 'if-none-match': (await app.get('/')).headers.etag };
    etag = make(1);
    expect((await app.get('/', condition)).status).toBe(304);
    etag = make(2);
    expect((await app.get('/', condition)).status).toBe(200);
  });

  test.each<[string, unknown]>([
    ['this Promise', [Promise.resolve(1)]],
    ['this WeakMap', new WeakMap()],
    ['this Set Iterator', new Set([1]).values()],
    ['this RegExp', /a/],
    ['this Error', new Error('a')],
    ['this ArrayBuffer', new ArrayBuffer(1)],
    ['a function', { version: () => 1 }],
    ['a symbol', Symbol('a')],
    ['the private members of Counter', new Counter()],
  ])('is not made from %s', async (what, value) => {
    etag = value;
    expect((await app.get('/', { 'if-none-match': '*' })).status).toBe(500);
    expect(app.logged('error')).toEqual([expect.stringContaining(`An etag cannot be made from ${what}.`)]);
  });

  test('of a JSON value is the digest of its JSON', async () => {
    etag = { id: 1n, at: new Date(0), tags: ['a', null], unset: undefined, song: new Song(2), none: new Song() };
    const json =
      '[{"id":"1","at":"1970-01-01T00:00:00.000Z","tags":["a",null],"song":{"version":2},"none":{}},null,null]';
    const digest = createHash('sha256').update(json).digest('base64url');
    expect((await app.get('/')).headers.etag).toBe(`W/"${digest.slice(0, 27)}"`);
  });
});
