import { expect, test } from '@jest/globals';
import {
  Body,
  Controller,
  Delete,
  Get,
  Param,
  ParseArrayPipe,
  ParseIntPipe,
  Post,
  Query,
  Req,
  UseGuards,
  UseInterceptors,
  ValidationPipe,
} from '@nestjs/common';
import { Transform, Type } from 'class-transformer';
import * as v from 'class-validator';
import { arrayOf, asSent, HeaderDto, oneOf, WrapParameters } from 'nestjs-rescue';
import { describeApp, withApp } from '../../support/app.js';
import { FORM } from '../../support/http.js';

class Seat {
  @v.IsInt() row: number;
}
class Member {
  @v.IsOptional() @v.IsString() name?: string;
  @v.IsOptional() @v.IsBoolean() admin?: boolean;
  @v.IsOptional() @v.IsInt() ownerId?: number;
  @v.IsOptional() @v.IsNumber() price?: number;
  @v.IsOptional() big?: bigint;
  @v.IsOptional() @v.IsInt({ each: true }) ids?: number[];
  @v.IsOptional() @v.ValidateNested() @Type(() => Seat) seat?: Seat;
  @v.IsOptional() @Type(() => Number) @v.IsInt() typed?: number;
  @v.IsOptional() @Transform(({ value }) => value === 'on') @v.IsBoolean() own?: boolean;
  @v.IsOptional() @Transform(({ value }) => (value === 'yes' ? true : value)) @v.IsBoolean() lax?: boolean;
  @v.IsOptional() @v.IsObject() scores?: object;
}
class Song {
  @v.IsString() song: string;
  @v.IsInt() year: number;
}

let act = (_request): unknown => true;
let seen;
const guard = {
  canActivate(context) {
    const request = context.switchToHttp().getRequest();
    seen = JSON.parse(JSON.stringify({ body: request.body, query: request.query, params: request.params }));
    return act(request) !== false;
  },
};
const oldConversions = {
  transform: ({ admin, seat, ownerId, ...rest }) => ({
    ...rest,
    admin: admin === 'true',
    seat: JSON.parse(seat),
    ownerId: ownerId === '' ? null : ownerId,
  }),
};
const shown = ({ big, ...member }: Member) => ({ ...member, ...(big && { big: `${big}n` }) });

@Controller()
@UseGuards(guard)
class Members {
  @Post('members') create(@Body() member: Member) {
    return shown(member);
  }
  @Get('members') list(@Query() member: Member) {
    return shown(member);
  }
  @Delete('members') remove(@Query() _member: Member) {}
  @Post('many') many(@Body(arrayOf(Member)) members: Member[]) {
    return members;
  }
  @Post('wrapped') @WrapParameters('member') wrapped(@Body('member') member: Member) {
    return member;
  }
  @Post('either') @WrapParameters('one') either(@Body('one', oneOf('kind', { member: Member })) one) {
    return one;
  }
  @Post('songs') @WrapParameters('song') song(@Body('song') song: Song, @Body('year') year: number) {
    return { song, year };
  }
  @Get('rows/:id/:own') row(@Param('id') id: number, @Param('own', ParseIntPipe) own: number) {
    return { id, own };
  }
  @Get('beside') beside(@Query() { ids }: Member, @Query('ids', ParseArrayPipe) texts: string[]) {
    return { ids, texts };
  }
  @Post('piped') piped(@Body(oldConversions, new ValidationPipe({ whitelist: true, transform: true })) member: Member) {
    return member;
  }
  @Get('headers') headers(@HeaderDto() member: Member) {
    return shown(member);
  }
  @Post('sent') sent(@Body() _member: Member, @Query() _query: Member, @Req() request) {
    return asSent(request);
  }
}

const JSON_API = { 'content-type': 'application/vnd.api+json' };
// The default of Express 4 reads the brackets of a query itself.
function setup(app, platform) {
  if (platform === 'express') app.set('query parser', 'simple');
  if (platform !== 'fastify') return;
  app
    .getHttpAdapter()
    .getInstance()
    .addHook('onRequest', async (request) => request.headers.replace && void (request.headers = { extra: '1' }));
}

function clientOf(app) {
  return async (action, ...args: [string, unknown?, object?]) => {
    act = action ?? (() => true);
    const { status, json } = await app.send(...args);
    return json?.errors?.map(({ pointer, code }) => `${status} ${pointer} ${code}`) ?? json;
  };
}

describeApp('a guard', { controllers: [Members], setup }, (app) => {
  const send = clientOf(app);

  test.each([
    ['ids=1&ids[]=2', { ids: ['1', '2'] }],
    ['ids=1,02', { ids: ['1', '2'] }],
    ['ids[]=1', { ids: '1' }],
    ['seat[row]=%2B5', { seat: { row: '5' } }],
    ['seat={"row":5}', { seat: { row: '5' } }],
    ['admin=ON&ownerId=1.0&price=1e-7&big=007', { admin: 'true', ownerId: '1', price: '0.0000001', big: '7' }],
    ['ownerId=&typed=&name=', { name: '' }],
    ['price=1.50&name=05&_csrf=01&x[]=1', { price: '1.50', name: '05', _csrf: '01', 'x[]': '1' }],
    ['typed=05&own=on', { typed: '05', own: 'on' }],
    ['admin=maybe&ids=1&ids[x]=2', { admin: 'maybe', ids: '1', 'ids[x]': '2' }],
  ])('sees the query %s as %j', async (text, query) => {
    await send(undefined, `GET /members?${text}`);
    expect(seen.query).toEqual(query);
  });

  test('sees a form as JSON would have it, but for what the app converts', async () => {
    const form = 'admin=0&admin=on&ids=7&seat={"row":3}&ownerId=&big=05&typed=05&own=on&_csrf=01';
    expect(await send(undefined, 'POST /members', form, FORM)).toEqual({
      ...{ admin: true, ids: [7], seat: { row: 3 }, big: '5n', typed: 5, own: true },
      meta: { hints: ['_csrf is not a valid parameter.'] },
    });
    expect(seen.body).toEqual({
      admin: true,
      ids: [7],
      seat: { row: 3 },
      big: '5',
      typed: '05',
      own: 'on',
      _csrf: '01',
    });
  });

  test('sees the usual text of a path, unless the parameter has a pipe', async () => {
    expect([await send(undefined, 'GET /rows/5e0/05'), seen.params]).toEqual([
      { id: 5, own: 5 },
      { id: '5', own: '05' },
    ]);
  });

  test('can fill a filter that was sent empty, but not one that would then change more rows', async () => {
    const ownRows = ({ query }) => (query.ownerId ??= '7');
    expect(await send(ownRows, 'GET /members?ownerId=')).toEqual({ ownerId: 7 });
    expect(await send(ownRows, 'GET /members')).toEqual({ ownerId: 7 });
    expect(await send(ownRows, 'DELETE /members?ownerId=')).toEqual(['422 ownerId blank']);
  });

  test('answers before unreadable input is refused', async () => {
    for (const query of ['ids=1&ids[x]=2', 'name=caf%E9', `seat${'[a]'.repeat(99)}=1`])
      expect(await send(() => false, `GET /members?${query}`)).toEqual(['403 base forbidden']);
    expect(await send(undefined, 'GET /members?ids=1&ids[x]=2&admin=maybe')).toEqual([
      '422 admin not_a_boolean',
      '422 ids invalid',
    ]);
    // The guard has seen it without its wrapper, so it must not pass.
    expect(await send(undefined, 'POST /wrapped', 'admin=on&seat={"row":"1"}', FORM)).toEqual([
      '422 seat.row not_an_integer',
    ]);
    const twoForms = await send(undefined, 'POST /wrapped', 'admin=on&seat[row]=1&seat[row][a]=1', FORM);
    expect(twoForms).toEqual([expect.stringMatching(/^422 seat\.row /)]);
  });

  test('still finds a replaced key, and what it writes there arrives', async () => {
    const document = { data: { type: 'members', id: '1', attributes: { name: 'Ada' } }, meta: { a: 1 } };
    const byDocument = ({ body }) => {
      expect([body.data, body.meta, Object.keys(body)]).toEqual([document.data, { a: 1 }, ['name']]);
      body.data.attributes.ownerId = 7;
    };
    expect(await send(byDocument, 'POST /members', document, JSON_API)).toEqual({ name: 'Ada', ownerId: 7 });
    const byList = ({ body }) => (body.data[0].attributes.ownerId = 7);
    expect(await send(byList, 'POST /many', { data: [document.data] }, JSON_API)).toEqual([
      { name: 'Ada', ownerId: 7 },
    ]);

    const byFlatKeys = ({ body }) => {
      expect([body.name, Object.keys(body)]).toEqual(['Ada', ['member']]);
      body.ownerId = 7;
    };
    expect(await send(byFlatKeys, 'POST /wrapped', { name: 'Ada' })).toEqual({ name: 'Ada', ownerId: 7 });
    expect(await send(({ query }) => query['ids[]'] === '1', 'GET /members?ids[]=1')).toEqual({ ids: [1] });
  });

  test.each([
    [({ body }) => delete body.data.attributes.admin, { ownerId: 3 }],
    [({ body }) => (body.data.attributes = { name: 'Bo' }), { name: 'Bo', ownerId: 3 }],
    [({ body }) => (body.data.relationships.owner.data.id = '7'), { admin: true, ownerId: 7 }],
    [(request) => ((request.body = request.body.data.attributes).name = 'Bo'), { admin: true, name: 'Bo' }],
    [({ body }) => delete Object.assign(body, body.data.attributes).data, { admin: true, ownerId: 3 }],
    [(request) => ((request.body.admin = null), (request.body = { admin: false })), { admin: false }],
  ])('may edit a document by %s', async (edit, member) => {
    const data = { attributes: { admin: true }, relationships: { owner: { data: { id: '3' } } } };
    expect(await send(edit, 'POST /members', { data }, JSON_API)).toEqual(member);
  });

  test.each([false, true])('sees the headers of a DTO in their usual spelling', async (isReplaced) => {
    const sent = { admin: 'ON', ids: '01, +2,3', name: '05', typed: '05', own: 'on', other: 'on' };
    let headers;
    const look = (request) => void ({ headers } = request);
    expect(await send(look, 'GET /headers', undefined, { ...sent, ...(isReplaced && { replace: '1' }) })).toEqual({
      ...{ admin: true, ids: [1, 2, 3], name: '05', typed: 5, own: true },
    });
    expect(headers).toMatchObject({ ...sent, admin: 'true', ids: '1, 2,3' });
  });

  test('may edit a flat body, and a key with brackets', async () => {
    const flat = (edit) => send(edit, 'POST /wrapped', 'admin=on&ownerId=01&ids[]=1', FORM);
    expect(await flat(({ body }) => delete body.admin)).toEqual({ ownerId: 1, ids: [1] });
    expect(await flat((request) => (request.body = { ...request.body, ownerId: 7 }))).toMatchObject({
      ...{ admin: true, ownerId: 7, ids: [1] },
    });
    const byRow = ({ query }) => (query['seat[row]'] = '7');
    expect(await send(byRow, 'GET /members?seat[row]=1&ids[]=01')).toEqual({ seat: { row: 7 }, ids: [1] });
    expect(await send(byRow, 'GET /members?seat={"row":1}')).toEqual(['422 seat invalid']);
    const move = ({ query }) => ((query.ids = query['ids[]']), delete query['ids[]']);
    expect(await send(move, 'GET /members?ids[]=1')).toEqual({ ids: [1] });
  });

  test.each([null, 'text', { attributes: 5 }])('gets an object for a document whose data is %j', async (data) => {
    const own = ({ body }) => (body.ownerId = 7);
    expect(await send(own, 'POST /members', { data }, JSON_API)).toEqual(['422 base not_an_object']);
  });

  test('is not passed by a spelling that a @Transform leaves alone', async () => {
    for (const text of ['yes', 'true'])
      expect(await send(undefined, `GET /members?lax=${text}`)).toEqual({ lax: true });
    expect(await send(undefined, 'GET /members?lax=on')).toEqual(['422 lax not_a_boolean']);
  });

  test('sees a document, and the brackets of a union, under the wrapper', async () => {
    const data = { attributes: { kind: 'member' }, relationships: { owner: { data: { id: '3' } } } };
    expect(await send(undefined, 'POST /either', { data }, JSON_API)).toEqual({ kind: 'member', ownerId: 3 });
    expect(seen.body).toEqual({ one: { kind: 'member', ownerId: 3 } });
    expect(await send(undefined, 'POST /either', 'kind=member&ids[]=1', FORM)).toEqual({ kind: 'member', ids: [1] });
  });

  test('that parses a field itself still can', async () => {
    const parse = ({ body }) => (body.seat = JSON.parse(body.seat));
    expect(await send(parse, 'POST /members', 'seat={"row":3}', FORM)).toEqual({ seat: { row: 3 } });
  });

  test("leaves the app's pipes the text that was sent, where it has changed nothing", async () => {
    const form = 'admin=true&seat={"row":3}&ownerId=&ids=1,2&price=1';
    expect(await send(({ body }) => (body.price = 2), 'POST /piped', form, FORM)).toEqual({
      ...{ admin: true, seat: { row: 3 }, ownerId: null, ids: [1, 2], price: 2 },
    });
    expect(await send(undefined, 'GET /beside?ids=01,2')).toEqual({ ids: [1, 2], texts: ['01', '2'] });
  });

  test('JSON in a field that is too deep never reaches those pipes', async () => {
    const form = `seat={"row":${'['.repeat(3000)}${']'.repeat(3000)}}`;
    expect(await send(undefined, 'POST /piped', form, FORM)).toEqual(['400 base too_deep']);
  });

  test('asSent has what the platform parsed', async () => {
    expect(await send(({ body }) => (body.name = 'Bo'), 'POST /sent?ids[]=05', 'admin=on', FORM)).toEqual({
      body: { admin: 'on' },
      query: { 'ids[]': '05' },
      params: {},
    });
  });

  test('no declared value is lost to a wrapper or to numbers as keys', async () => {
    const song = { song: 'Help', year: 1965 };
    expect(await send(undefined, 'POST /songs', song)).toEqual({ song, year: 1965 });
    expect(await send(undefined, 'GET /members?scores[2025]=a&scores[2026]=b')).toEqual({
      scores: { 2025: 'a', 2026: 'b' },
    });
  });
});

const usual = { controllers: [Members], setup, options: { validation: { spellings: 'usual' as const } } };

describeApp("spellings: 'usual'", usual, (app) => {
  const send = clientOf(app);

  test('reads the usual spelling, and what the app converts itself', async () => {
    expect(await send(undefined, 'GET /members?ids=1&admin=true&price=1.50&typed=05&own=on')).toEqual({
      ...{ ids: [1], admin: true, price: 1.5, typed: 5, own: true },
    });
    expect(await send(undefined, 'POST /members', 'name=Ada&typed=5', FORM)).toEqual({ name: 'Ada', typed: 5 });
  });

  test.each([
    ['GET /members?admin=on', 'admin not_a_boolean'],
    ['GET /members?ownerId=05', 'ownerId not_an_integer'],
    ['GET /members?ownerId=', 'ownerId blank'],
    ['GET /members?ids=1,2', 'ids.0 not_an_integer'],
    ['GET /members?seat={"row":1}', 'seat not_an_object'],
    ['GET /rows/1e0/1', 'id not_a_number'],
    ['POST /members', 'admin not_a_boolean', 'admin=true', FORM],
  ])('refuses %s', async (line, entry, ...rest) => {
    expect(await send(undefined, line, ...rest)).toEqual([`422 ${entry}`]);
  });

  test('does not parse the query again for each key with invalid bytes', async () => {
    let looks = 0;
    const count = (request) => Object.defineProperty(request, 'query', { get: () => (looks++, {}) });
    const looksFor = async (query) => ((looks = 0), await send(count, `GET /members?${query}`), looks);
    expect(await looksFor('a%E9&b%E9&c%E9')).toBe(await looksFor('a%E9'));
  });

  test('takes brackets, a document and a flat body for undeclared keys', async () => {
    expect(await send(undefined, 'GET /members?ids[]=1')).toEqual({
      meta: { hints: ['ids[] is not a valid parameter. Did you mean ids?'] },
    });
    expect(await send(undefined, 'POST /members', { data: { attributes: { admin: true } } }, JSON_API)).toEqual({
      meta: { hints: ['data is not a valid parameter.'] },
    });
    expect(await send(undefined, 'POST /wrapped', { admin: true })).toEqual({});
  });
});

test('the boot names a guard or an interceptor that was written for the text of a form', async () => {
  class NoAdmins {
    canActivate = (context) => context.switchToHttp().getRequest().body.admin !== 'true';
  }
  class EmptyToNull {
    intercept(context, next) {
      const { body } = context.switchToHttp().getRequest();
      for (const key in body) body[key] = body[key] === '' ? null : body[key];
      return next.handle();
    }
  }
  const cured = { canActivate: (context) => asSent(context.switchToHttp().getRequest()).body.admin !== 'true' };
  @Controller()
  class Forms {
    @Post() @UseGuards(new NoAdmins(), cured) @UseInterceptors(EmptyToNull) create(@Body() _member: Member) {}
    @Post('seats') @UseGuards({ canActivate: (context) => context.getArgs()[0].body.row === 'true' }) seat(
      @Body() _seat: Seat,
    ) {}
  }
  const warningsWith = (validation) =>
    withApp('express', { controllers: [Forms], options: { validation } }, (app) => app.bootWarnings.join().split('\n'));
  expect((await warningsWith({})).slice(1, -1)).toEqual([
    "  - NoAdmins compares a body's field with 'true' or 'on', but a form's boolean now reaches it as true.",
    "  - EmptyToNull makes null of an empty text, but a form's empty field is now absent unless it is a string.",
  ]);
  expect(await warningsWith({ spellings: 'usual' })).toEqual(['']);
});
