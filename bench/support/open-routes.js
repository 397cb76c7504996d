// Routes where the client's text goes deepest: a version, and the keys of a record.
import { Body, Get, NotFoundException, Post } from '@nestjs/common';
import { ApiVersion, ErrorsMapper, ValidationFailedError } from 'nestjs-rescue';
import { controller } from './app.js';

const versioned = (...args) => [Get('versioned/:id'), ApiVersion(2)].forEach((decorate) => decorate(...args));

function findNothing() {
  throw new NotFoundException();
}

function refuseKeys(record) {
  throw new ValidationFailedError(Object.keys(record).map((pointer) => ErrorsMapper.single({ pointer })));
}

export const OpenRoutes = controller('/', {
  versioned: [versioned, findNothing],
  records: [Post('records'), refuseKeys, Body(), Object],
});
