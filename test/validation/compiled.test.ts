import { expect, test } from '@jest/globals';
import { Body, Controller, Post } from '@nestjs/common';
import { Type } from 'class-transformer';
import { IsInt, ValidateNested } from 'class-validator';
import { describeApp } from '../support/app.js';

// Each would end a literal, start a comment or name a variable in a generated function, if it entered unescaped.
const NAMES = ['a"]; throw 1; //', "b'", 'c\\', 'd\n\u2028', '${e}`', '*/', '$0', 'value', 'source'];

class Seat {}
class Hall {}
for (const type of [Seat, Hall]) Object.defineProperty(type, 'name', { value: NAMES.join('') });
for (const name of NAMES) {
  IsInt()(Seat.prototype, name);
  ValidateNested()(Hall.prototype, name);
  Type(() => Seat)(Hall.prototype, name);
}

@Controller()
class Halls {
  @Post() create(@Body() hall: Hall) {
    return hall;
  }
}

const each = (value) => Object.fromEntries(NAMES.map((name) => [name, value]));

describeApp('names that look like code', { controllers: [Halls] }, (app) => {
  test('arrive as keys', async () => {
    const { status, json } = await app.send('POST /', each(each(1)));
    expect([status, json]).toEqual([201, each(each(1))]);
  });

  test('are refused by name', async () => {
    const { json } = await app.send('POST /', each(each('x')));
    expect(json.errors.map(({ pointer, code }) => [pointer, code])).toEqual(
      NAMES.flatMap((outer) => NAMES.map((inner) => [`${outer}.${inner}`, 'not_an_integer'])),
    );
  });
});
