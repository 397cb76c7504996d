import { expect, test } from '@jest/globals';
import { Body, Controller, Patch, Post } from '@nestjs/common';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { Type } from 'class-transformer';
import * as v from 'class-validator';
import { connect } from 'node:http2';
import { text } from 'node:stream/consumers';
import { describeApp, withApp } from '../../support/app.js';

class Seat {
  @v.IsOptional() @v.IsInt() row?: number;
}
class Odd {
  @v.Allow() @Type(() => Buffer) bytes?: Buffer;
  @v.Allow() @Type(() => Set) tags?: Set<string>;
  @v.Allow() extra?: unknown;
  @v.IsOptional() @v.ValidateNested() @Type(() => Seat) seat?: Seat;
  @v.IsOptional() @v.ValidateNested({ each: true }) @Type(() => Seat) seats?: Seat[];
}

@Controller()
class Odds {
  @Post() create(@Body() odd: Odd) {
    return odd;
  }
  @Patch() update(@Body() seat: Seat) {
    return seat;
  }
}

// What an upload's middleware does.
const attachFiles = {
  canActivate(context) {
    const { body } = context.switchToHttp().getRequest();
    if (body.seat === 'file') body.seat = Buffer.from('a');
    if (body.seats?.[0] === 'file') body.seats = [Buffer.from('a'), new Date()];
    return true;
  },
};

describeApp('odd values', { controllers: [Odds], setup: (app) => app.useGlobalGuards(attachFiles) }, (app) => {
  test.each([
    [{ bytes: 0 }, ['bytes not_a_string: Bytes must be a string']],
    [{ tags: { a: 1 } }, ['tags not_an_array: Tags must be an array']],
    [{ seat: 'file' }, ['seat not_an_object: Seat must be an object']],
    [{ seats: ['file'] }, [0, 1].map((index) => `seats.${index} not_an_object: Seats must be an object`)],
  ])('%j is refused', async (body, entries) => {
    expect(await app.errors('POST /', body)).toEqual([422, ...entries]);
  });

  test('a key that could reach a prototype is removed at any depth, with a hint', async () => {
    expect((await app.send('POST /', { extra: { a: [{ prototype: 1, valueOf: 2, b: 3 }] } })).json).toEqual({
      extra: { a: [{ b: 3 }] },
      meta: { hints: ['prototype', 'valueOf'].map((key) => `extra.a.0.${key} is not a valid parameter.`) },
    });
  });
});

test('a body without a length is read over HTTP/2', () =>
  withApp('fastify', { controllers: [Odds], adapter: new FastifyAdapter({ http2: true }) as never }, async (app) => {
    const session = connect(`http://127.0.0.1:${app.port}`);
    const patch = async (headers, body?) => {
      const stream = session.request({ ':method': 'PATCH', ...headers }, { endStream: body === undefined });
      return JSON.parse(await text(body === undefined ? stream : stream.end(body)));
    };
    try {
      const json = { 'content-type': 'application/json' };
      expect([await patch(json, '{"row":3}'), await patch(json)]).toEqual([{ row: 3 }, {}]);
      expect((await patch({}, '{"row":3}')).errors[0].code).toBe('unsupported_media_type');
    } finally {
      session.close();
    }
  }));
