import { describe, expect, test } from '@jest/globals';
import { Body, Controller, Post, Req, Res } from '@nestjs/common';
import fc from 'fast-check';
import { isUtf8 } from 'node:buffer';
import { gzipSync } from 'node:zlib';
import { EncodingCheck, hasInvalidEncoding } from '../../src/platform/body-encoding.js';
import { Exchange } from '../../src/platform/exchange.js';
import { describeApp, NEST_MAJOR, PLATFORMS, withApp } from '../support/app.js';
import { FORM } from '../support/http.js';

@Controller()
class Names {
  @Post() create(@Body() body, @Req() request, @Res({ passthrough: true }) response) {
    return [hasInvalidEncoding(Exchange.of(request, response)), body.name, request.rawBody?.length ?? request.verified];
  }
}

const controllers = [Names];
const latin1 = (text: string) => Buffer.from(text, 'latin1');
const BAD_JSON = latin1('{"name":"café"}');

describeApp("a body's encoding", { controllers }, (app) => {
  const isInvalid = async (body, headers?) => (await app.send('POST /', body, headers)).json[0];

  test('is invalid where the bytes or the escapes are not UTF-8', async () => {
    expect((await app.send('POST /', BAD_JSON)).json).toEqual([true, 'caf\ufffd', null]);
    for (const form of ['name=caf%E9', 'name=%C3', 'caf%e9=1&name=a', latin1('name=café')])
      expect(await isInvalid(form, FORM)).toBe(true);
  });

  test('is valid with a lone %, or a U+FFFD that was sent as such', async () => {
    expect(await isInvalid({ name: 'é\ufffd%E9'.repeat(10_000) })).toBe(false);
    for (const form of ['name=caf%C3%A9', 'name=100%', 'name=%zz%E', 'name=%EF%BF%BD', 'name=%25E9', 'name=é'])
      expect(await isInvalid(form, FORM)).toBe(false);
  });

  test('is that of the request where the platform heeds it', async () => {
    const headers = { 'content-type': `${FORM['content-type']}; charset=ISO-8859-1` };
    const { status, json } = await app.send('POST /', 'name=caf%E9%25E9', headers);
    // Express 4 knows no other charset for a form.
    expect([status, json[0]]).toEqual(NEST_MAJOR === 10 ? [415, undefined] : [201, app.platform === 'fastify']);
  });

  if (app.platform !== 'fastify') {
    test('is that of the inflated bytes', async () => {
      expect(await isInvalid(gzipSync(BAD_JSON), { 'content-encoding': 'gzip' })).toBe(true);
      expect(await isInvalid(gzipSync('{"name":"\ufffd"}'), { 'content-encoding': 'gzip' })).toBe(false);
    });
  }
});

describe.each(PLATFORMS)("the app's parser options on %s", (platform) => {
  test('keep their effect', () => {
    const setup = (app) => {
      if (platform !== 'fastify')
        app.useBodyParser('json', { verify: (request, _, { length }) => (request.verified = length) });
      app.appOptions.rawBody = true;
    };
    return withApp(platform, { controllers, setup }, async (app) => {
      expect((await app.send('POST /', BAD_JSON)).json).toEqual([true, 'caf\ufffd', 15]);
      expect((await app.send('POST /', latin1('name=é'), FORM)).json).toEqual([true, '\ufffd', 6]);
    });
  });
});

test('the chunks of a body may end anywhere', () => {
  const piece = fc.oneof(
    fc.constantFrom('a', 'é', '€', '🎸', '\ufffd').map((text) => [...Buffer.from(text)]),
    fc.constantFrom([0x80], [0xc3], [0xe2, 0x82], [0xf0], [0xff]),
  );
  const property = fc.property(fc.array(piece, { maxLength: 4 }), fc.integer({ min: 1, max: 7 }), (pieces, size) => {
    const bytes = Buffer.from(pieces.flat());
    const escaped = Buffer.from(bytes.toString('hex').replace(/../g, '%$&'));
    for (const [syntax, body] of [
      ['json', bytes],
      ['form', escaped],
    ] as const) {
      const check = new EncodingCheck(syntax);
      const request = {};
      for (let at = 0; at < body.length; at += size) check.add(body.subarray(at, at + size));
      check.finish(request, bytes.toString());
      expect(hasInvalidEncoding({ request } as Exchange)).toBe(!isUtf8(bytes));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
