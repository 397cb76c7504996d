import { expect, test } from '@jest/globals';
import { Body, Controller, Post } from '@nestjs/common';
import { Type } from 'class-transformer';
import * as v from 'class-validator';
import { describeApp } from '../support/app.js';

enum Size {
  Small,
  Large,
}
class Card {
  @v.IsString() number: string;
}
const byKind = { discriminator: { property: 'kind', subTypes: [{ name: 'card', value: Card }] } };
class Order {
  @v.IsOptional() @v.IsEnum(Size) size?: Size;
  @v.IsOptional() @v.IsEnum(Size, { each: true }) sizes?: Size[];
  @v.ValidateNested() @Type(() => Card) card: Card;
  @v.ValidateNested() @Type(() => Card) spare: Card = Object.assign(new Card(), { number: '0' });
  @v.IsOptional() @v.ValidateNested({ each: true }) @Type(() => Object, byKind) payments?: Card[];
  @v.IsOptional() @v.IsString({ each: true }) labels?: string[];
  @v.IsOptional() @v.IsInt() id?: number;
}
let isStrict = true;
// It would refuse the stand-in for a payment that could not be made.
const hasNumbers = (_, { object }) => [object.payments ?? []].flat().every(({ number }) => number || !isStrict);
v.registerDecorator({ name: 'numbered', target: Order, propertyName: undefined, validator: { validate: hasNumbers } });

@Controller()
class Orders {
  @Post() create(@Body() _order: Order) {}
}

const card = { number: '1' };
const TRAPS = [
  [{ size: 'Small' }, 'size inclusion'],
  [{ sizes: [0, 'Large'] }, 'sizes.1 inclusion'],
  [{ payments: [{ kind: 'cash' }] }, 'payments.0.kind inclusion'],
  [{ payments: [{ kind: 'card', ...card }, {}] }, 'payments.1.kind blank'],
  [{ payments: { kind: 'card', ...card } }, 'payments not_an_array'],
  [{ card: undefined }, 'card blank'],
  [{ labels: 'red' }, 'labels not_an_array'],
  [{ id: 2 ** 53 }, 'id not_an_integer'],
] as const;

describeApp('strict', { controllers: [Orders], options: { validation: { strict: true } } }, (app) => {
  test('takes a good order', async () => {
    const order = { card, size: 1, payments: [{ kind: 'card', ...card }], labels: ['red'], id: 2 ** 53 - 1 };
    expect((await app.send('POST /', order)).status).toBe(201);
  });

  test.each(TRAPS)('refuses %j', async (trap, entry) => {
    const { json } = await app.send('POST /', { card, ...trap });
    expect(json.errors.map(({ pointer, code }) => `${pointer} ${code}`)).toEqual([entry]);
  });
});

describeApp('without strict', { controllers: [Orders] }, (app) => {
  test('each trap passes, as in class-validator', async () => {
    isStrict = false;
    for (const [trap] of TRAPS)
      expect([trap, (await app.send('POST /', { card, ...trap })).status]).toEqual([trap, 201]);
  });
});
