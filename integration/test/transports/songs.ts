// One service for every transport. It fails in the way that the id names.
import { Catch, ForbiddenException, Inject, Injectable, NotFoundException, Optional } from '@nestjs/common';
import { ApplicationError, defineErrors, ErrorsFilter, RecordNotFoundError, Rescue } from 'nestjs-rescue';
import { subscribe } from 'node:diagnostics_channel';
import { beforeEach } from 'node:test';

export class Locked extends Error {}
export class Stale extends Error {}
export class Ignored extends Error {}
export class Filtered extends Error {}
export class Mapped extends Error {}

const Errors = defineErrors({ SoldOut: { status: 409, message: '%{name} is sold out' } });

const THROWN = {
  bug: () => new TypeError('secret'),
  text: () => 'secret',
  nothing: () => null,
  unreadable: () => Object.defineProperty(new Error('secret'), 'cause', { get: () => fail('bug') }),
  upstream: () => Object.assign(new Error('secret'), { status: 401, response: { statusCode: 401 } }),
  http: () => new ForbiddenException('Not yours'),
  gone: () => new NotFoundException(),
  catalog: () => new Errors.SoldOut({ params: { name: 'Help' } }),
  big: () => new ApplicationError({ status: 409, code: 'big', detail: 'Big', meta: { id: 7n } }),
  mapped: () => new Mapped('secret'),
  locked: () => new Locked('secret'),
  stale: () => new Stale('secret'),
  ignored: () => new Ignored('secret'),
  filtered: () => new Filtered('secret'),
};

export function fail(id: string): never {
  throw THROWN[id] ? THROWN[id]() : new RecordNotFoundError('Song', { id });
}

const INTERNAL = { status: 500, pointer: 'base', code: 'internal_server_error', detail: 'Internal Server Error' };
const entry = (status, code, detail, more = {}) => ({ status, pointer: 'base', code, detail, ...more });

/** The one entry that each id is answered with, whoever has asked. */
export const ENTRIES = {
  7: entry(404, 'not_found', "Couldn't find Song with 'id'=7"),
  http: entry(403, 'forbidden', 'Not yours'),
  catalog: entry(409, 'sold_out', 'Help is sold out'),
  big: entry(409, 'big', 'Big', { meta: { id: '7' } }),
  mapped: entry(402, 'payment_required', 'Payment Required'),
  locked: entry(423, 'locked', 'Locked'),
  ...Object.fromEntries(['bug', 'text', 'nothing', 'unreadable', 'upstream', 'ignored'].map((id) => [id, INTERNAL])),
};

export const GERMAN_NOT_FOUND = 'Nicht gefunden';

@Injectable()
@Rescue(Locked, { status: 423, code: 'locked' })
export class Rescuing {
  readonly fallback: string = 'a cached song';

  @Rescue(Stale, { status: 200 })
  async cached() {
    return this.fallback;
  }

  @Rescue(Ignored)
  ignore() {}
}

/** A catch-all of the app's own, which gives the module another error. */
@Catch()
export class HandingOn {
  constructor(@Optional() @Inject(ErrorsFilter) private readonly errors: ErrorsFilter) {}

  async catch(_error, host) {
    await Promise.resolve();
    this.errors.catch(new Locked(), host);
  }
}

export const filterOf = (type, answer) => {
  @Catch(...(type ? [type] : []))
  class OwnFilter {
    catch = answer;
  }
  return new OwnFilter();
};

export const reports = [];
export const published = [];
subscribe('nestjs-rescue:error', (message) => published.push(message));

export function forgetIncidents() {
  beforeEach(() => void (reports.length = published.length = 0));
}

export const OPTIONS = {
  rescueResponses: { Mapped: 402 },
  i18n: { locales: ['en', 'de'] },
  reporters: [(error, context) => reports.push({ error, ...context, route: context.route })],
};

export const UUID = /^[\da-f-]{36}$/;

export const nested = (depth: number) => JSON.parse(`${'{"next":'.repeat(depth)}{}${'}'.repeat(depth)}`);
