import { ApolloDriver } from '@nestjs/apollo';
import { Inject, Scope, UseFilters, UseGuards } from '@nestjs/common';
import {
  Args,
  Field,
  GraphQLModule,
  ObjectType,
  Parent,
  Query,
  ResolveField,
  Resolver,
  Subscription,
} from '@nestjs/graphql';
import { MercuriusDriver } from '@nestjs/mercurius';
import { GraphQLError } from 'graphql';
import { createClient } from 'graphql-ws';
import mercurius from 'mercurius';
import { NativeErrors } from 'nestjs-rescue';
import { WebSocket } from 'ws';
import { fail, Filtered, filterOf, HandingOn, Rescuing } from './songs.js';

const text = [() => String, { nullable: true }] as const;

async function noticing(_context, next) {
  try {
    return await next();
  } catch (error) {
    return `middleware saw ${error.constructor.name}`;
  }
}

@ObjectType()
export class Song {
  @Field() id: string;
  @Field(...text) get lazy(): string {
    return fail(this.id);
  }
  @Field(...text) get later(): Promise<string> {
    return Promise.resolve(this.id).then(fail);
  }
}

@Resolver(() => Song)
export class SongsResolver extends Rescuing {
  @Query(() => String) fine() {
    return 'fine';
  }
  @Query(...text) find(@Args('id') id: string) {
    return fail(id);
  }
  @Query(() => String) required() {
    return fail('7');
  }
  @Query(() => Song) song(@Args('id') id: string) {
    return Object.assign(new Song(), { id });
  }
  @Query(() => [String], { nullable: 'items' }) list() {
    return ['one', new Error('secret'), Promise.resolve('7').then(fail), Promise.resolve('four')];
  }
  @Query(...text) returned() {
    return new Error('secret');
  }
  @Query(...text) own() {
    throw new GraphQLError('Own', { extensions: { code: 'OWN' } });
  }
  @Query(...text) withProps() {
    throw new mercurius.ErrorWithProps('Own', { code: 'OWN' });
  }
  @Query(...text) @UseGuards({ canActivate: () => false }) guarded() {}
  @Query(...text) @NativeErrors() native() {
    return fail('gone');
  }
  @Query(...text) @UseFilters(filterOf(Filtered, () => 'by the filter')) byValue() {
    return fail('filtered');
  }
  @Query(...text) @UseFilters(filterOf(Filtered, async () => new Error('By the filter'))) byError() {
    return fail('filtered');
  }
  @Query(...text) @UseFilters(filterOf(undefined, (error) => Promise.reject(error))) rethrown() {
    return fail('bug');
  }
  @Query(...text) @UseFilters(HandingOn) handedOn() {
    return fail('bug');
  }

  // Nest calls the first directly, and the second through its pipes. Neither has filters.
  @ResolveField(...text) direct(song) {
    return fail(song.id);
  }
  @ResolveField(...text) async piped(@Parent() song: Song) {
    return fail(song.id);
  }
  @ResolveField(() => String, { middleware: [noticing] }) noticed(@Parent() song: Song) {
    return fail(song.id);
  }

  @Subscription(() => String, { nullable: true, resolve: (id) => (id === 'fine' ? id : fail(id)) })
  played(@Args('ids', { type: () => [String] }) ids: string[]) {
    if (ids.length === 1) fail(ids[0]);
    return (async function* () {
      for (const id of ids) yield id === 'break' ? fail('bug') : id;
    })();
  }
}

@Resolver(() => Song)
export class ScopedResolver extends Rescuing {
  constructor(@Inject('TENANT') override readonly fallback: string) {
    super();
  }
  @Query(...text) scoped(@Args('id') id: string) {
    return fail(id);
  }
  @ResolveField(...text) scopedField(@Parent() song: Song) {
    return fail(song.id);
  }
}

export const TENANT = {
  provide: 'TENANT',
  scope: Scope.REQUEST,
  inject: ['REQUEST'],
  useFactory({ req, reply }) {
    const { tenant } = (req ?? reply.request).headers;
    return tenant === 'locked' ? fail(tenant) : `a song of ${tenant}`;
  },
};

function context(given) {
  const id = (given.req ?? given).headers?.['fail-context'];
  return id ? fail(id) : {};
}

const apollo = { driver: ApolloDriver, playground: false, subscriptions: { 'graphql-ws': true } };

export const DRIVERS = [
  { name: 'Apollo on Express', platform: 'express', options: apollo },
  { name: 'Apollo on Fastify', platform: 'fastify', options: apollo },
  { name: 'Mercurius', platform: 'fastify', options: { driver: MercuriusDriver, subscription: true } },
];

export const graphqlModule = (options, more = {}) =>
  GraphQLModule.forRoot({ ...options, autoSchemaFile: true, context, ...more });

export async function ask(app, query: string, headers = {}, variables = undefined) {
  const reply = await app.send('POST /graphql', { query, variables }, headers);
  return { ...reply.json, status: reply.status, headers: reply.headers };
}

/** Runs subscriptions one after the other on one socket, and returns the messages of each. */
export async function subscribeTo(app, queries: string[], headers = {}) {
  class Socket extends WebSocket {
    constructor(url, protocol) {
      super(url, protocol, { headers });
    }
  }
  const client = createClient({
    url: `ws://127.0.0.1:${app.port}/graphql`,
    webSocketImpl: Socket,
    lazy: false,
    retryAttempts: 0,
    onNonLazyError() {},
  });
  const all = [];
  for (const query of queries) {
    const messages = [];
    await new Promise<void>((complete) => {
      const error = (errors) => complete(void messages.push({ errors }));
      client.subscribe({ query }, { next: (message) => messages.push(message), error, complete });
    });
    all.push(messages);
  }
  await client.dispose();
  return all;
}
