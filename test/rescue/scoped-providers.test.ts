import { expect, test } from '@jest/globals';
import { Controller, Get, Inject, Scope } from '@nestjs/common';
import { REQUEST } from '@nestjs/core';
import { Rescue } from 'nestjs-rescue';
import { describeApp } from '../support/app.js';
import { INTERNAL_ERROR } from '../support/http.js';

class NoTenant extends Error {}
class Suspended extends Error {}

const tenant = {
  provide: 'TENANT',
  scope: Scope.REQUEST,
  inject: [REQUEST],
  async useFactory({ headers }) {
    if (headers.tenant === 'suspended') throw new Suspended();
    if (!headers.tenant) throw new NoTenant();
    return headers.tenant;
  },
};

@Controller('described')
@Rescue(NoTenant, { status: 404, code: 'no_tenant' })
@Rescue(Suspended, { with: () => ({ handled: true }) })
class Described {
  constructor(@Inject('TENANT') private readonly name: string) {}
  @Get() show() {
    return this.name;
  }
}

@Controller('bare')
class Bare {
  constructor(@Inject('TENANT') readonly name: string) {}
  @Get() show() {}
}

const routes = [];
const options = { reporters: [(_error, { route }) => routes.push(route)] };

describeApp(
  "a request-scoped provider's error",
  { controllers: [Described, Bare], providers: [tenant], options },
  (app) => {
    test("gets its controller's description", async () => {
      expect(await app.errors('GET /described')).toEqual([404, 'base no_tenant: Not Found']);
      expect((await app.get('/described', { tenant: 'acme' })).text).toBe('acme');
    });

    test("gets no other controller's description and no handler, and is reported with its route", async () => {
      routes.length = 0;
      expect(await app.errors('GET /bare')).toEqual(INTERNAL_ERROR);
      expect(await app.errors('GET /described', undefined, { tenant: 'suspended' })).toEqual(INTERNAL_ERROR);
      expect(routes).toEqual(['Bare.show', 'Described.show']);
    });
  },
);
