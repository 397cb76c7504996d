import { expect, test } from '@jest/globals';
import { Module } from '@nestjs/common';
import { RouterModule } from '@nestjs/core';
import { describeApp } from '../support/app.js';
import { Users, UsersV2 } from './fixtures.js';

@Module({ controllers: [Users, UsersV2] })
class Admin {}

describeApp(
  'versioning options, under prefixes',
  {
    imports: [Admin, RouterModule.register([{ path: 'admin', module: Admin }])],
    setup: (app) => app.setGlobalPrefix('api'),
    options: {
      versioning: {
        header: 'X-Version',
        default: 2,
        latest: 4,
        deprecated: { 1: { since: new Date('2026-01-01'), sunset: '2031-01-01', link: 'https://example.com/v1' } },
      },
    },
  },
  (app) => {
    test('default and latest', async () => {
      expect((await app.get('/api/admin/users')).text).toBe('list 2');
      expect(await app.errors('GET /api/admin/users', undefined, { 'x-version': '5' })).toEqual([
        400,
        'X-Version unsupported_api_version: This API version is not supported. The latest is version 4',
      ]);
    });

    test('deprecation', async () => {
      expect((await app.get('/api/admin/users', { 'x-version': '1' })).headers).toMatchObject({
        'x-version': '1',
        deprecation: '@1767225600',
        sunset: 'Wed, 01 Jan 2031 00:00:00 GMT',
        link: '<https://example.com/v1>; rel="deprecation"',
      });
      expect((await app.get('/api/admin/users')).headers.deprecation).toBeUndefined();
    });
  },
);
