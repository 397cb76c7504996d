import multipart from '@fastify/multipart';
import { Body, Controller, Get, Header, Patch, Post, Query, UseInterceptors } from '@nestjs/common';
import { AnyFilesInterceptor } from '@nestjs/platform-express';
import axios from 'axios';
import { Type } from 'class-transformer';
import * as v from 'class-validator';
import Kitsu from 'kitsu';
import { asDto } from 'nestjs-rescue';
import { after, before, describe, test } from 'node:test';
import { launchBrowser, NEEDS_BROWSER } from './support/chromium.js';
import { expect } from './support/kit.js';
import { TestApp } from '../../test/support/test-app.js';

class Seat {
  @v.IsInt() row: number;
}
class Meal {
  @v.IsOptional() @v.IsString() note?: string;
}
const MEALS = { discriminator: { property: 'type', subTypes: [{ name: 'file', value: Meal }] } };
class Booking {
  @v.IsOptional() @v.IsInt({ each: true }) ids?: number[];
  @v.IsOptional() @v.ValidateNested() @Type(() => Seat) seat?: Seat;
  @v.IsOptional() @v.ValidateNested({ each: true }) @Type(() => Seat) seats?: Seat[];
  @v.IsOptional() @v.IsBoolean() paid?: boolean;
  @v.IsOptional() @v.IsBoolean() news?: boolean;
  @v.IsOptional() @v.IsInt() age?: number;
  @v.IsOptional() @v.IsDate() at?: Date;
  @v.IsOptional() @v.ValidateNested() @Type(() => Meal) meal?: Meal;
  @v.IsOptional() @v.ValidateNested({ each: true }) @Type(() => Meal) meals?: Meal[];
  @v.IsOptional() @v.ValidateNested() @Type(() => Meal, MEALS) extra?: Meal;
  @v.Allow() ticket?: unknown;
}
class Author {
  @v.IsOptional() @v.IsInt() id?: number;
  @v.IsInt() age: number;
  @v.IsOptional() @v.IsInt({ each: true }) bookIds?: number[];
}

const PAGE = ['application/x-www-form-urlencoded', 'multipart/form-data'].map(
  (enctype, index) => `<form method="post" action="/${index ? 'uploads' : 'bookings'}" enctype="${enctype}">
    <input type="hidden" name="paid" value="0"><input type="checkbox" name="paid" value="1" checked>
    <input type="checkbox" name="news" checked><input type="number" name="age">
    <input type="datetime-local" name="at" value="2024-01-01T10:00"><input name="seats[0][row]" value="3">
    <select name="ids[]" multiple><option selected>1<option selected>2</select><button>Book</button></form>`,
);

function specFor(platform, attachFieldsToBody) {
  const uploads = platform === 'express' ? [AnyFilesInterceptor()] : [];
  @Controller()
  class Bookings {
    @Get() @Header('Content-Type', 'text/html') page() {
      return PAGE.join('');
    }
    @Get('bookings') list(@Query() booking: Booking) {
      return booking;
    }
    @Post('bookings') create(@Body() booking: Booking) {
      return booking;
    }
    @Post('uploads') @UseInterceptors(...uploads) upload(@Body() { ticket, ...booking }: Booking) {
      return { ...booking, ticket: (ticket as { filename })?.filename };
    }
    @Patch('authors/:id') update(@Body(asDto(Author)) author: Author) {
      return { meta: author };
    }
  }
  return {
    controllers: [Bookings],
    setup: (app) => attachFieldsToBody && app.register(multipart, { attachFieldsToBody }),
  };
}

const SENT = {
  ids: [1, 2],
  seat: { row: 3 },
  seats: [{ row: 4 }, { row: 5 }],
  paid: false,
  at: new Date('2024-01-01T10:00:00Z'),
};
const READ = { ...SENT, at: '2024-01-01T10:00:00.000Z' };

for (const [platform, attachFieldsToBody] of [['express'], ['fastify', 'keyValues'], ['fastify', true]] as const) {
  describe(`real clients on ${platform}${attachFieldsToBody ? ` with attachFieldsToBody: ${attachFieldsToBody}` : ''}`, () => {
    const app = new TestApp(platform);
    const url = (path = '') => `http://127.0.0.1:${app.port}/${path}`;
    before(() => app.start(specFor(platform, attachFieldsToBody)));
    after(() => app.stop());

    test('axios: params, JSON, a form and multipart', async () => {
      const client = axios.create({ baseURL: url(), proxy: false });
      const answers = [
        await client.get('bookings', { params: SENT }),
        await client.post('bookings', SENT),
        await client.post('bookings', SENT, { headers: { 'Content-Type': 'application/x-www-form-urlencoded' } }),
        await client.postForm('uploads', SENT),
      ];
      expect(answers.map(({ data }) => data)).toEqual([READ, READ, READ, READ]);
    });

    test('fetch: URLSearchParams and FormData', async () => {
      const pairs = Object.entries({ ...READ, seat: JSON.stringify(SENT.seat), seats: JSON.stringify(SENT.seats) }).map(
        ([key, value]) => [key, String(value)],
      );
      const form = new FormData();
      for (const [key, value] of pairs) form.append(key, value);
      const answers = [
        await fetch(url(`bookings?${new URLSearchParams(pairs)}`)),
        await fetch(url('bookings'), { method: 'POST', body: new URLSearchParams(pairs) }),
        await fetch(url('uploads'), { method: 'POST', body: form }),
      ];
      expect(await Promise.all(answers.map((answer) => answer.json()))).toEqual([READ, READ, READ]);
    });

    test('an index in a multipart field orders items, and sizes no array', async () => {
      const body = new FormData();
      body.append('ids[90]', '2');
      body.append('ids[7]', '1');
      body.append('seats[90][row]', '3');
      expect(await (await fetch(url('uploads'), { method: 'POST', body })).json()).toEqual({
        ids: [1, 2],
        seats: [{ row: 3 }],
      });
    });

    if (attachFieldsToBody === true) {
      test('a file is handed on whole, and is no nested DTO', async () => {
        const upload = async (...names) => {
          const body = new FormData();
          for (const name of names) body.append(name, new Blob(['a']), 'a.txt');
          return (await fetch(url('uploads'), { method: 'POST', body })).json();
        };
        expect(await upload('ticket')).toEqual({ ticket: 'a.txt' });
        const refusal = (...pointers) => ({ errors: pointers.map((pointer) => ({ pointer, code: 'not_an_object' })) });
        for (const name of ['seat', 'meal', 'extra']) expect(await upload(name)).toMatchObject(refusal(name));
        expect(await upload('meals', 'meals')).toMatchObject(refusal('meals.0', 'meals.1'));
      });
    }

    test('kitsu', async () => {
      const api = new Kitsu({ baseURL: url(), axiosOptions: { proxy: false } });
      const books = { data: [{ type: 'books', id: '2' }] };
      expect((await api.update('authors', { id: '1', age: 3, books })).meta).toEqual({ id: 1, age: 3, bookIds: [2] });
      const { errors } = await api.update('authors', { id: '1', age: 'x' }).catch((error) => error);
      expect(errors).toMatchObject([{ code: 'not_an_integer', source: { pointer: '/data/attributes/age' } }]);
    });

    test('an HTML form in Chromium', NEEDS_BROWSER, async () => {
      const browser = await launchBrowser();
      try {
        const page = await browser.newPage();
        for (const index of [0, 1]) {
          await page.goto(url());
          const [response] = await Promise.all([
            page.waitForResponse((answer) => answer.request().method() === 'POST'),
            page.locator('button').nth(index).click(),
          ]);
          expect(await response.json()).toEqual({
            paid: true,
            news: true,
            at: READ.at,
            seats: [{ row: 3 }],
            ids: [1, 2],
          });
        }
      } finally {
        await browser.close();
      }
    });
  });
}
