import {
  Body,
  createParamDecorator,
  Headers,
  Param,
  Query,
  RequestMethod,
  Sse,
  UploadedFile,
  UsePipes,
  type ArgumentMetadata,
  type PipeTransform,
} from '@nestjs/common';
import type { AbstractHttpAdapter, ApplicationConfig } from '@nestjs/core';
import { EMPTY } from 'rxjs';
import { viewRendererOf } from './adapter.js';
import type { ControllerRef } from './container.js';
import { lostFooting, rely, relyOnMembers } from './footing.js';
import { PARAMTYPES_METADATA } from './metadata-keys.js';
import {
  isPipeable,
  metadataOf,
  RoutePipe,
  sourceOf,
  type ArgumentResolver,
  type ResolverFactory,
  type RouteParameter,
} from './parameters.js';
import { routerOf, type RouterContext } from './route-handlers.js';
import { parametersOf, type Declaration } from './route-metadata.js';
import { scopedHandlerMakerOf } from './scoped-handlers.js';
import { StandInResponse } from './stand-in.js';
import { TAKES_SCHEMAS } from './validating-pipes.js';

// A hook may exist and no longer be called, or be given other things. So the app's router prepares one more route, whose
// parameters are known. That route is never registered, and no guard, pipe or interceptor of the app runs for it.

const REQUEST = {
  body: { a: 'body' },
  query: { b: 'query' },
  params: { c: 'path' },
  headers: { d: 'header' },
  e: 'file',
};
const MARK: PipeTransform = { transform: (value: string, { data }: ArgumentMetadata) => `${value} ${data}` };
const SCHEMA = { '~standard': { version: 1, vendor: 'nestjs-rescue', validate: (value: unknown) => ({ value }) } };

/** Each parameter's value in `REQUEST` is the name of its source. */
const PARAMETERS = [
  { decorator: Body('a', MARK), data: 'a', source: 'body', metatype: Date, pipes: [MARK] },
  { decorator: Query('b'), data: 'b', source: 'query', metatype: Number, pipes: [] },
  { decorator: Param('c'), data: 'c', source: 'path', metatype: String, pipes: [] },
  { decorator: Headers('d'), data: 'd', source: 'header', metatype: Boolean, pipes: [] },
  { decorator: UploadedFile('e'), data: 'e', source: 'file', metatype: Object, pipes: [] },
  { decorator: createParamDecorator(() => undefined)('f'), data: 'f', source: undefined, metatype: Array, pipes: [] },
];

class Witness extends RoutePipe {
  seen?: { parameters: RouteParameter[]; sharedPipes: PipeTransform[]; resolverFor: ResolverFactory };

  bind(parameters: RouteParameter[], sharedPipes: PipeTransform[], resolverFor: ResolverFactory): ArgumentResolver {
    this.seen = { parameters, sharedPipes, resolverFor };
    return () => undefined;
  }
}

/** A controller with one handler, `run`, that has `PARAMETERS` and then one with a schema. */
function standInController(...pipes: PipeTransform[]) {
  class StandIn {
    run(this: void): void {}
  }
  const { prototype } = StandIn;
  const types = PARAMETERS.map(({ metatype }) => metatype);
  PARAMETERS.forEach(({ decorator }, index) => decorator(prototype, 'run', index));
  if (TAKES_SCHEMAS) Body({ schema: SCHEMA } as never)(prototype, 'run', PARAMETERS.length);
  Reflect.defineMetadata(PARAMTYPES_METADATA, types, prototype, 'run');
  UsePipes(...pipes)(StandIn);
  return StandIn;
}

/** Before any route is read. */
export function checkDeclarations(): void {
  checkParameters('RouteParamMetadata', parametersOf(standInController(), 'run'));
}

/** Once Nest has registered the app's routes. */
export async function rehearse(
  adapter: AbstractHttpAdapter,
  config: ApplicationConfig,
  routes: readonly { controller: ControllerRef }[],
): Promise<void> {
  if (adapter.getType() === 'node') viewRendererOf(adapter);
  if (routes.length === 0) return;
  const witness = new Witness();
  const controller = new (standInController(witness))();
  const scoped = routes.filter((route) => route.controller.isRequestScoped);
  const makeScopedHandler = scoped.length > 0 ? scopedHandlerMakerOf(config) : undefined;
  // Nest makes such an app's first handler in its first request, when it would be too late.
  if (scoped.length === routes.length) makeScopedHandler?.(controller, controller.run);

  const { context, moduleKey } = routerOf(adapter) ?? lostFooting('RouterExecutionContext.create');
  if (!witness.seen) context.create(controller, controller.run, 'run', moduleKey, RequestMethod.POST);
  await rehearseArguments(witness.seen ?? lostFooting('RouterExecutionContext.createPipesFn'));

  await rehearseAnswer('HttpAdapter.reply', context, controller.run, {});
  const stream = () => undefined;
  Sse()({}, 'stream', { value: stream });
  await rehearseAnswer('RouterResponseController.sse', context, stream, EMPTY);
}

function checkParameters(typeName: string, parameters: Declaration[]): void {
  const at = (index: number) =>
    parameters.find((parameter) => parameter.index === index) ?? lostFooting(`${typeName}.index`);
  PARAMETERS.forEach((expected, index) => {
    const parameter = at(index);
    rely(`${typeName}.type`, () => sourceOf(parameter.type) === expected.source);
    rely(`${typeName}.data`, () => parameter.data === expected.data);
    rely(`${typeName}.metatype`, () => parameter.metatype === expected.metatype);
    rely(`${typeName}.pipes`, () => parameter.pipes[0] === expected.pipes[0]);
  });
  if (TAKES_SCHEMAS) rely(`${typeName}.schema`, () => at(PARAMETERS.length).schema === SCHEMA);
}

async function rehearseArguments({
  parameters,
  sharedPipes,
  resolverFor,
}: NonNullable<Witness['seen']>): Promise<void> {
  rely('ApplicationConfig.addGlobalPipe', () => sharedPipes.some((pipe) => pipe instanceof RoutePipe));
  checkParameters('ParamProperties', parameters);
  const known = parameters.toSorted((a, b) => a.index - b.index).slice(0, PARAMETERS.length);
  for (const { index, type, extractValue } of known) {
    const { source } = PARAMETERS[index];
    rely('ParamProperties.extractValue', () => extractValue(REQUEST, {}, undefined) === source);
    rely('RouterExecutionContext.isPipeable', () => source === 'header' || isPipeable(type));
  }
  rely('ParamsTokenFactory.exchangeEnumForString', () => metadataOf(known[0]).type === 'body');

  const args: unknown[] = [];
  await relyOnRun('RouterExecutionContext.createPipesFn', async () => {
    await resolverFor(known.slice(0, 2))(args, REQUEST, {}, undefined);
    return String(args) === 'body a,query';
  });
}

async function rehearseAnswer(hook: string, context: RouterContext, handler: object, result: object): Promise<void> {
  relyOnMembers('RouterExecutionContext', context, ['createHandleResponseFn']);
  const response = new StandInResponse();
  await relyOnRun(hook, async () => {
    await context.createHandleResponseFn(handler, false)(result, response, REQUEST);
    return response.received === result;
  });
}

async function relyOnRun(name: string, holds: () => Promise<boolean>): Promise<void> {
  if (!(await holds().catch((error) => lostFooting(name, error)))) lostFooting(name);
}
