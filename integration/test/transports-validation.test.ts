import {
  BadRequestException,
  Controller,
  createParamDecorator,
  ParseIntPipe,
  UseGuards,
  UsePipes,
  ValidationPipe,
} from '@nestjs/common';
import { APP_PIPE } from '@nestjs/core';
import { Args, ArgsType, Field, InputType, Int, Mutation, Query, Resolver } from '@nestjs/graphql';
import { Ctx, MessagePattern, Payload } from '@nestjs/microservices';
import { ConnectedSocket, MessageBody, SubscribeMessage, WebSocketGateway } from '@nestjs/websockets';
import { Transform, Type } from 'class-transformer';
import { Allow, IsInt, IsOptional, IsString, Max, MinLength, ValidateNested } from 'class-validator';
import { arrayOf, UnpermittedParams } from 'nestjs-rescue';
import { graphqlErrors } from 'nestjs-rescue/graphql';
import { rpcErrors } from 'nestjs-rescue/microservices';
import { wsErrors } from 'nestjs-rescue/websockets';
import { once } from 'node:events';
import { connect } from 'node:net';
import { after, before, describe, test } from 'node:test';
import { NEST_MAJOR, TestApp } from '../../test/support/test-app.js';
import { expect, freePort } from './support/kit.js';
import { ask as askGraph, DRIVERS, graphqlModule } from './transports/graphql-app.js';
import { ADAPTERS } from './transports/sockets.js';
import { fail } from './transports/songs.js';

@InputType()
class Artist {
  @Field({ name: 'stageName' }) @MinLength(2) name: string;
}

@InputType()
class Credit {
  @Field() role: string;
}

@InputType()
class Song {
  @Field() @IsString() @MinLength(2) title: string;
  @Field({ nullable: true }) @IsOptional() @Transform(({ value }) => `${value}!`) shout?: string;
  @Field(() => [Artist], { nullable: true })
  @IsOptional()
  @ValidateNested({ each: true })
  @Type(() => Artist)
  artists?: Artist[];
  @Allow() anything?: unknown;
  // Only GraphQL declares these.
  @Field({ nullable: true }) note?: string;
  @Field({ nullable: true }) releasedAt?: Date;
  @Field({ nullable: true }) credit?: Credit;
}

@ArgsType()
class Page {
  @Field(() => Int) @IsInt() @Max(50) size: number;
}

class OwnPipe extends ValidationPipe {
  constructor() {
    super({ whitelist: true, transform: true, exceptionFactory: () => new BadRequestException('By the pipe') });
  }
}

const Later = createParamDecorator(async () => 'later');

const seen = (song) => ({ isInstance: song instanceof Song, ...song });

/** The same handlers for messages and for sockets. */
function handlers(On, Data, Context, wrap) {
  class Handlers {
    @On('add') add(@Data() song: Song, @Context() context, @Later() later) {
      return wrap({ ...seen(song), others: [typeof context, later] });
    }
    @On('named') named(@Data('song') song: Song, @Data('id', ParseIntPipe) id: number) {
      return wrap([song.title, id]);
    }
    @On('list') list(@Data(arrayOf(Song)) songs: Song[]) {
      return wrap(songs.length);
    }
    @On('fails') fails(@Data() _song: Song) {
      fail('7');
    }
    @On('raise') @UnpermittedParams('raise') raise(@Data() _song: Song) {}
    @On('log') @UnpermittedParams('log') log(@Data() song: Song) {
      return wrap(seen(song));
    }
    @On('strict')
    @UsePipes(new ValidationPipe({ whitelist: true, forbidNonWhitelisted: true, transform: true }))
    strict(@Data() song: Song) {
      return wrap(seen(song));
    }
    @On('factory')
    @UsePipes(new ValidationPipe({ whitelist: true, transform: true, exceptionFactory: () => new Error() }))
    factory(@Data() _song: Song) {}
    @On('own') @UsePipes(new OwnPipe()) own(@Data() song: Song) {
      return wrap(seen(song));
    }
    @On('guarded') @UseGuards({ canActivate: () => fail('http') }) guarded(@Data() _song: Song) {}
  }
  return Handlers;
}

@Controller()
class Messages extends handlers(MessagePattern, Payload, Ctx, (result) => result) {}

@WebSocketGateway()
class Sockets extends handlers(SubscribeMessage, MessageBody, ConnectedSocket, (data) => ({ event: 'done', data })) {}

const lines = ({ errors }) => errors.map(({ status, pointer, code }) => `${status} ${pointer} ${code}`);

/** Each starts an app, and returns a function that sends it JSON. */
const SENDERS = {
  async TCP(app: TestApp, spec) {
    const options = { host: '127.0.0.1', port: await freePort() };
    const setup = (nest) => (
      nest.connectMicroservice({ options }, { inheritAppConfig: true }),
      nest.startAllMicroservices()
    );
    await app.start({ ...spec, controllers: [Messages], setup });
    // Nest's client could not write what is too deep.
    const socket = connect(options.port, options.host).setEncoding('utf8');
    const send = async (pattern, json) => {
      const packet = `{"pattern":"${pattern}","id":"1"${json ? `,"data":${json}` : ''}}`;
      socket.write(`${packet.length}#${packet}`);
      let text = '';
      while (text.length === 0 || text.length - text.indexOf('#') <= parseInt(text))
        text += (await once(socket, 'data', { signal: AbortSignal.timeout(15_000) }))[0];
      const { err, response } = JSON.parse(text.slice(text.indexOf('#') + 1));
      return err ?? response;
    };
    return { send, close: () => socket.destroy() };
  },
  ...Object.fromEntries(
    Object.entries(ADAPTERS).map(([name, { connect: connectTo, ...adapter }]) => [
      name,
      async (app: TestApp, { providers = [], ...spec }) => {
        await app.start({ ...spec, ...adapter, providers: [Sockets, ...providers] });
        const client = await connectTo(app.port);
        return { send: async (event, json = 'null') => (await client.askJson(event, json)).data, close: client.close };
      },
    ]),
  ),
};

for (const [name, start] of Object.entries(SENDERS)) {
  const open = async (options = {}, providers = []) => {
    const app = new TestApp('express');
    const { send, close } = await start(app, {
      options: { transports: [rpcErrors(), wsErrors()], ...options },
      providers,
    });
    return {
      app,
      send,
      ask: (pattern, data) => send(pattern, JSON.stringify(data)),
      close: () => (close(), app.stop()),
    };
  };

  describe(`validation over ${name}`, () => {
    let app, ask, send, close;
    before(async () => void ({ app, ask, send, close } = await open()));
    after(() => close());

    test('the handler gets an instance without strays, and its other parameters', async () => {
      expect(await ask('add', { title: 'Help', shout: 'a', admin: true, note: 'stray' })).toEqual({
        isInstance: true,
        title: 'Help',
        shout: 'a!',
        others: ['object', 'later'],
      });
    });

    test('a failure has every entry and the hints, and no value', async () => {
      const error = await ask('add', { titel: 'hunter2', artists: [{ name: 'a' }] });
      expect([error.statusCode, error.message, lines(error), error.meta]).toEqual([
        422,
        "Title can't be blank",
        ['422 title blank', '422 artists.0.name too_short'],
        { hints: ['titel is not a valid parameter. Did you mean title?'] },
      ]);
      expect(JSON.stringify(error)).not.toContain('hunter2');
      expect((await ask('fails', { title: 'Help', admin: 1 })).meta).toEqual({
        hints: ['admin is not a valid parameter.'],
      });
      expect((await ask('fails', { title: 'Help' })).meta).toBeUndefined();
    });

    test('pointers start at a named parameter, or at an index', async () => {
      expect(await ask('named', { song: { title: 'Help' }, id: '7' })).toEqual(['Help', 7]);
      expect(lines(await ask('named', { song: { title: 'a' }, id: 7 }))).toEqual(['422 song.title too_short']);
      expect(lines(await ask('named', { song: { title: 'Help' }, id: 'x' }))).toEqual(['400 id not_an_integer']);
      expect(lines(await ask('list', [{ title: 'Help' }, {}]))).toEqual(['422 1.title blank']);
    });

    test("'raise' and 'log'", async () => {
      expect(lines(await ask('raise', { title: 'Help', admin: 1 }))).toEqual(['400 admin unpermitted_parameter']);
      expect(await ask('log', { title: 'Help', admin: 1 })).toEqual({ isInstance: true, title: 'Help' });
      expect(app.logged('warn')).toEqual([expect.stringMatching(/^warn \w+\.log: admin is not a valid parameter\.$/)]);
    });

    test("the app's pipes refuse what they did, transform once, and come after the guards", async () => {
      expect(lines(await ask('strict', { title: 'Help', admin: 1 }))).toEqual(['400 admin unpermitted_parameter']);
      for (const pattern of ['strict', 'own']) {
        expect(await ask(pattern, { title: 'Help', shout: 'a' })).toEqual({
          isInstance: true,
          title: 'Help',
          shout: 'a!',
        });
        expect(lines(await ask(pattern, { title: 'a' }))).toEqual(['422 title too_short']);
      }
      expect(lines(await ask('guarded', {}))).toEqual(['403 base forbidden']);
    });

    test('the boot names what a pipe asks for in vain', async () => {
      expect(app.bootWarnings).toEqual([
        expect.stringMatching(/exceptionFactory is not used.*\n {2}- the ValidationPipe on \w+\.factory$/),
      ]);
      expect(lines(await ask('factory', {}))).toEqual(['422 title blank']);
    });

    test('a bad payload is refused, and the connection stays', async () => {
      for (const json of ['null', '7', '"text"', '[]', 'true'])
        expect(lines(await send('add', json))).toEqual(['422 base not_an_object']);
      const deep = `${'{"a":'.repeat(50_000)}1${'}'.repeat(50_000)}`;
      for (const pattern of ['add', 'own'])
        expect(lines(await send(pattern, `{"title":"Help","anything":${deep}}`))).toEqual(['400 base too_deep']);
      const huge = await ask('list', Array(100_000).fill({}));
      expect([huge.errors.length, huge.meta]).toEqual([100, { truncated: true }]);
      expect(await send('add', '{"title":"Help","__proto__":{"admin":1},"constructor":1}')).toMatchObject({
        isInstance: true,
      });
      expect(app.logged('error')).toEqual([]);
    });
  });

  test(`over ${name}, a global pipe's options apply, and validation: false leaves a payload alone`, async () => {
    const pipe = new ValidationPipe({ whitelist: true, forbidNonWhitelisted: true });
    const piped = await open({}, [{ provide: APP_PIPE, useValue: pipe }]);
    const reply = await piped.ask('add', { title: 'Help', admin: 1 }).finally(piped.close);
    // Before Nest 12, a gateway gets no global pipe.
    if (name === 'TCP' || NEST_MAJOR >= 12) expect(lines(reply)).toEqual(['400 admin unpermitted_parameter']);
    else expect(reply).not.toHaveProperty('admin');

    const off = await open({ validation: false });
    expect(await off.ask('add', { admin: 1 }).finally(off.close)).toMatchObject({ isInstance: false, admin: 1 });
  });
}

@Resolver()
class SongsResolver {
  @Query(() => Int) page(@Args() page: Page) {
    return page.size;
  }
  @Mutation(() => String) add(@Args('input') song: Song) {
    return JSON.stringify({ ...seen(song), isDate: song.releasedAt instanceof Date });
  }
  @Mutation(() => Int) list(@Args('songs', { type: () => [Song], nullable: true }, arrayOf(Song)) songs?: Song[]) {
    return songs?.length ?? -1;
  }
  @Query(() => String) like(@Args('song', { nullable: true }) song?: Song) {
    return String(song);
  }
  @Query(() => String) @UsePipes(new ValidationPipe({ whitelist: true })) piped(
    @Args('song', { nullable: true }) song?: Song,
  ) {
    return JSON.stringify(song);
  }
}

for (const { name, platform, options } of DRIVERS) {
  describe(`validation with ${name}`, () => {
    const app = new TestApp(platform);
    const errorsOptions = {
      transports: [graphqlErrors()],
      unpermittedParams: 'raise',
      validation: { status: 400 },
    } as const;
    before(() => app.start({ options: errorsOptions, imports: [graphqlModule(options)], providers: [SongsResolver] }));
    after(() => app.stop());

    const refusal = async (query) => {
      const { errors } = await askGraph(app, query);
      return [errors[0].extensions.code, ...lines(errors[0].extensions)];
    };

    test('pointers start at the argument', async () => {
      expect(await refusal('mutation { add(input: { title: "a" }) }')).toEqual([
        'BAD_USER_INPUT',
        '400 input.title too_short',
      ]);
      expect(await refusal('{ page(size: 51) }')).toEqual(['BAD_USER_INPUT', '400 size less_than_or_equal_to']);
      expect(await refusal('mutation { list(songs: [{ title: "Help" }, { title: "a" }]) }')).toEqual([
        'BAD_USER_INPUT',
        '400 songs.1.title too_short',
      ]);
    });

    test("a renamed field's pointer has the schema's name", async () => {
      const [, line] = await refusal('mutation { add(input: { title: "Help", artists: [{ stageName: "a" }] }) }');
      expect(line).toMatch(/^400 input\.artists\.0\.stageName /);
    });

    test('a field that has no rule reaches the resolver', async () => {
      const input =
        '{ title: "Help", shout: "a", note: "b", releasedAt: "1965-07-19T00:00:00.000Z", credit: { role: "c" } }';
      expect(JSON.parse((await askGraph(app, `mutation { add(input: ${input}) }`)).data.add)).toEqual({
        ...{ isInstance: true, isDate: true, title: 'Help', shout: 'a!', note: 'b' },
        ...{ releasedAt: '1965-07-19T00:00:00.000Z', credit: { role: 'c' } },
      });
    });

    test('a nullable argument may be left out, unless a pipe of the app refuses that', async () => {
      expect((await askGraph(app, '{ a: like b: like(song: null) }')).data).toEqual({ a: 'undefined', b: 'null' });
      expect((await askGraph(app, 'mutation { list }')).data).toEqual({ list: -1 });
      expect((await refusal('{ piped }'))[0]).toBe('BAD_REQUEST');
      expect((await askGraph(app, '{ piped(song: { title: "Help", note: "b" }) }')).data).toEqual({
        piped: '{"title":"Help"}',
      });
    });
  });
}
