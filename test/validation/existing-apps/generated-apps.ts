import {
  All,
  Body,
  Controller,
  ForbiddenException,
  Query,
  Scope,
  UseGuards,
  UseInterceptors,
  UsePipes,
  ValidationPipe,
} from '@nestjs/common';
import { APP_PIPE } from '@nestjs/core';
import fc from 'fast-check';
import { FORM } from '../../support/http.js';
import { dtoOf, dtoSpec, inputFor, KINDS, sometimes } from './generated-dtos.js';

class OwnPipe extends ValidationPipe {}

const PIPES = {
  stock: (options) => new ValidationPipe(options),
  subclass: (options) => new OwnPipe(options),
  plain: () => ({
    transform: (value) => (typeof value?.title === 'string' ? { ...value, title: value.title.trim() } : value),
  }),
};

const flag = (oneIn) => sometimes(fc.constant(true), oneIn);
const usually = fc.constantFrom(true, true, undefined);
const defined = (record) => Object.fromEntries(Object.entries(record).filter(([, value]) => value !== undefined));

const transformOptions = fc.constantFrom(
  { enableImplicitConversion: true },
  { groups: ['admin'] },
  { exposeDefaultValues: true },
  { exposeUnsetFields: false },
  { excludeExtraneousValues: true },
  { strategy: 'excludeAll' },
  { excludePrefixes: ['t'] },
  { ignoreDecorators: true },
);

const pipeOptions = fc
  .record({
    transform: usually,
    whitelist: usually,
    forbidNonWhitelisted: flag(3),
    groups: sometimes(fc.constantFrom(['x'], ['x', 'y']), 6),
    always: flag(6),
    strictGroups: flag(8),
    skipMissingProperties: flag(10),
    skipNullProperties: flag(10),
    skipUndefinedProperties: flag(10),
    forbidUnknownValues: flag(10),
    stopAtFirstError: flag(10),
    disableErrorMessages: flag(12),
    errorHttpStatusCode: sometimes(fc.constant(409), 12),
    transformOptions: sometimes(transformOptions, 4),
  })
  .map(defined);

const pipeSpec = fc.record({
  kind: fc.constantFrom('stock', 'stock', 'stock', 'subclass', 'plain'),
  place: fc.constantFrom('global', 'provider', 'request-scoped provider', 'controller', 'route', 'parameter'),
  options: fc.oneof({ arbitrary: pipeOptions, weight: 7 }, { arbitrary: fc.constant({}), weight: 1 }),
});

const requestFor = (fields) =>
  fc.record({
    input: inputFor(fields),
    how: fc.constantFrom(
      ...['POST', 'PUT', 'PATCH', 'DELETE', 'POST', 'PATCH'].map((method) => ({ method, source: 'json' })),
      ...['POST', 'PATCH'].map((method) => ({ method, source: 'form' })),
      ...['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE'].map((method) => ({ method, source: 'query' })),
    ),
  });

/** A guard or an interceptor that refuses one key, or sets it. */
const enhancerFor = (fields) =>
  fc.constantFrom(...fields).chain(({ name }) =>
    fc.record({
      place: fc.constantFrom('guard', 'interceptor'),
      action: fc.constantFrom('refuses', 'refuses its value', 'sets', 'sets', 'removes'),
      key: fc.constant(KINDS[name].key ?? name),
      value: fc.constant(KINDS[name].values[0]),
    }),
  );

/** Express 5 parses the query again each time it is read, so an app that writes to it has to keep it first. */
function inputOf(request) {
  if (!request.url.startsWith('/query')) return request.body ?? {};
  return Object.defineProperty(request, 'query', { value: request.query, writable: true, configurable: true }).query;
}

function enhancerOf({ action, key, value }) {
  const allows = (context) => {
    const request = context.switchToHttp().getRequest();
    const input = inputOf(request);
    if (action === 'sets') input[key] = structuredClone(value);
    if (action === 'removes') delete input[key];
    if (action === 'refuses') return input[key] === undefined || input[key] === '';
    return action !== 'refuses its value' || String(input[key]) !== String(value);
  };
  const intercept = (context, next) => {
    if (!allows(context)) throw new ForbiddenException();
    return next.handle();
  };
  return { canActivate: allows, intercept };
}

/** The input as the guards, and then the interceptors, leave it. */
export function afterEnhancers(sent, enhancers) {
  const input = { ...sent };
  for (const { action, key, value } of enhancers.toSorted((a, b) => a.place.localeCompare(b.place))) {
    if (action === 'sets') input[key] = value;
    if (action === 'removes') delete input[key];
  }
  return input;
}

export const scenario = dtoSpec.chain((fields) =>
  fc.record({
    fields: fc.constant(fields),
    pipes: fc
      .constantFrom(0, 1, 1, 1, 1, 2, 2, 3)
      .chain((length) => fc.array(pipeSpec, { minLength: length, maxLength: length })),
    enhancers: fc.array(enhancerFor(fields), { maxLength: 2 }),
    requests: fc.array(requestFor(fields), { minLength: 12, maxLength: 12 }),
  }),
);

/** The app's spec. `received` gets what its handlers get. */
export function appOf({ fields, pipes, enhancers }, received: unknown[]) {
  const Dto = dtoOf(fields);
  const at = (place) => pipes.filter((pipe) => pipe.place === place).map(({ kind, options }) => PIPES[kind](options));

  const enhancersAt = (place) => enhancers.filter((enhancer) => enhancer.place === place).map(enhancerOf);

  @Controller()
  @UseGuards(...enhancersAt('guard'))
  @UseInterceptors(...enhancersAt('interceptor'))
  @UsePipes(...at('controller'))
  class Routes {
    @All('body') @UsePipes(...at('route')) body(@Body(...(at('parameter') as [])) dto) {
      received.push(dto);
    }
    @All('query') @UsePipes(...at('route')) query(@Query(...(at('parameter') as [])) dto) {
      received.push(dto);
    }
  }
  for (const method of ['body', 'query']) Reflect.defineMetadata('design:paramtypes', [Dto], Routes.prototype, method);

  return {
    controllers: [Routes],
    providers: [
      ...at('provider').map((pipe) => ({ provide: APP_PIPE, useValue: pipe })),
      ...at('request-scoped provider').map((pipe) => ({
        provide: APP_PIPE,
        scope: Scope.REQUEST,
        useFactory: () => pipe,
      })),
    ],
    setup: (app) => app.useGlobalPipes(...at('global')),
  };
}

/** The arguments of `send`, and the input as the server's parser makes it. Text cannot carry objects or null. */
export function requestOf({ input, how: { method, source } }) {
  if (source === 'json') {
    const json = JSON.stringify(input);
    return { args: [`${method} /body`, json, { 'content-length': json.length }], sent: JSON.parse(json) };
  }
  const isText = (value) => value !== undefined && typeof value !== 'object';
  const pairs = Object.entries(input).flatMap(([key, value]) =>
    [value]
      .flat()
      .filter(isText)
      .map((item) => [key, String(item)]),
  );
  const sent = {};
  for (const [key, text] of pairs) sent[key] = key in sent ? [sent[key], text].flat() : text;
  const text = new URLSearchParams(pairs).toString();
  return { args: source === 'form' ? [`${method} /body`, text, FORM] : [`${method} /query?${text}`], sent };
}
