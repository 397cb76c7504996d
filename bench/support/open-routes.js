// Routes where the client's text goes deepest: a version, the keys of a record, and a body that is wrapped.
import { Body, Get, NotFoundException, Post } from '@nestjs/common';
import { Type } from 'class-transformer';
import { ValidateNested } from 'class-validator';
import { ApiVersion, ErrorsMapper, RecordOf, ValidationFailedError, WrapParameters } from 'nestjs-rescue';
import { controller } from './app.js';
import { dto, Order } from './orders.js';

const versioned = (...args) => [Get('versioned/:id'), ApiVersion(2)].forEach((decorate) => decorate(...args));
const wrapped = (...args) => [Post('wrapped'), WrapParameters('order')].forEach((decorate) => decorate(...args));

const Cart = dto({ orders: [RecordOf(() => Order)] });
const Wrapper = dto({ order: [ValidateNested(), Type(() => Order)] });

function findNothing() {
  throw new NotFoundException();
}

function refuseKeys(record) {
  throw new ValidationFailedError(Object.keys(record).map((pointer) => ErrorsMapper.single({ pointer })));
}

export const OpenRoutes = controller('/', {
  versioned: [versioned, findNothing],
  records: [Post('records'), refuseKeys, Body(), Object],
  carts: [Post('carts'), () => ({}), Body(), Cart],
  wrapped: [wrapped, () => ({}), Body(), Wrapper],
});
