import { Body, ConflictException, Controller, Delete, Get, Param, Post, Query } from '@nestjs/common';
import {
  ApiExcludeController,
  ApiExcludeEndpoint,
  ApiNotFoundResponse,
  ApiProperty,
  DocumentBuilder,
  SwaggerModule,
} from '@nestjs/swagger';
import { Validator } from '@seriousme/openapi-schema-validator';
import { Ajv } from 'ajv';
import { IsString } from 'class-validator';
import { ApiVersion, defineErrors, RecordNotFoundError, Rescue } from 'nestjs-rescue';
import { ApiErrors, createVersionedDocuments } from 'nestjs-rescue/swagger';
import { test } from 'node:test';
import { describeApp, expect } from './support/kit.js';

const Errors = defineErrors({ Sold: { status: 409, message: '%{title} is sold', internalCode: 7 } });
class AuthError extends Error {}
class LockedError extends Error {}
class OldSong {
  @ApiProperty() @IsString() name: string;
}
class NewSong {
  @ApiProperty() @IsString() title: string;
}

@Controller('songs')
@ApiErrors(AuthError)
@Rescue(LockedError, { status: 423 })
class Songs {
  @Get() list() {}
  @Post() @ApiErrors(Errors.Sold, ConflictException, LockedError, 'gone') create(@Body() _song: OldSong) {
    throw new Errors.Sold({ params: { title: '%{title}' } });
  }
  @Get(':id') @ApiErrors(RecordNotFoundError) show(@Param('id') _id: number) {
    throw new Error();
  }
  @Delete(':id') @ApiNotFoundResponse({ description: 'Mine' }) remove(@Param('id') _id: string) {}
  @Get('internal/x') @ApiExcludeEndpoint() internal() {}
}
@Controller('songs')
@ApiVersion(3)
class SongsV3 {
  @Post() create(@Body() _song: NewSong) {}
  @Get(':songId') show(@Param('songId') _id: string, @Query('full') _full: boolean) {}
  @Get('charts/top') top() {}
}
@Controller('albums')
class Albums {
  @Get() list() {}
}
@Controller('albums')
@ApiVersion(2)
class AlbumsV2 extends Albums {}
@Controller('admin')
@ApiExcludeController()
class Admin {
  @Get() list() {}
}

const config = new DocumentBuilder().setTitle('Songs').build();
let documents;

describeApp(
  'OpenAPI',
  {
    controllers: [SongsV3, Songs, AlbumsV2, Albums, Admin],
    options: { rescueResponses: { AuthError: 401 }, versioning: { deprecated: { 1: { since: '2026-01-01' } } } },
    setup: (app) => void (documents = createVersionedDocuments(app.setGlobalPrefix('api'), config)),
  },
  (app) => {
    const operations = (document) =>
      Object.entries(document.paths)
        .flatMap(([path, item]) =>
          Object.entries(item).map(([method, { operationId }]) => `${method} ${path} ${operationId}`),
        )
        .sort();
    const operation = (version, path, method) => documents[version].paths[`/api/${path}`][method];

    test('each version has the handlers that serve it', () => {
      const common = ['delete /api/songs/{id} Songs_remove', 'get /api/songs Songs_list'];
      const early = ['get /api/songs/{id} Songs_show', 'post /api/songs Songs_create'];
      expect(Object.keys(documents)).toEqual(['1', '2', '3']);
      expect(operations(documents[1])).toEqual([...common, ...early, 'get /api/albums Albums_list'].sort());
      expect(operations(documents[2])).toEqual([...common, ...early, 'get /api/albums AlbumsV2_list'].sort());
      expect(operations(documents[3])).toEqual(
        [
          ...common,
          'get /api/albums AlbumsV2_list',
          'get /api/songs/charts/top SongsV3_top',
          'get /api/songs/{id} SongsV3_show',
          'post /api/songs SongsV3_create',
        ].sort(),
      );
      expect([1, 3].map((version) => Object.keys(documents[version].components.schemas)[0])).toEqual([
        'OldSong',
        'NewSong',
      ]);
    });

    test('the documents are valid, before and after the boot, and so is a stock one', async () => {
      const later = createVersionedDocuments(app.nest, config);
      expect(Object.values(later).map(operations)).toEqual(Object.values(documents).map(operations));
      const stock = SwaggerModule.createDocument(app.nest, config);
      expect(stock.paths['/api/songs'].get.operationId).toBe('Songs_list');
      expect(
        stock.paths['/api/songs/{id}'].get.responses[404].content['application/json'].examples.RecordNotFoundError.value
          .errors[0].code,
      ).toBe('not_found');
      for (const document of [...Object.values(documents), ...Object.values(later), stock]) {
        expect(await new Validator().validate(JSON.parse(JSON.stringify(document)))).toEqual({ valid: true });
      }
    });

    test('only version-aware routes have the header, and are deprecated with their version', () => {
      expect(operation(3, 'songs/{id}', 'get').parameters.map(({ name, required }) => [name, required])).toEqual([
        ['id', true],
        ['full', true],
        ['Api-Version', true],
      ]);
      expect(operation(1, 'songs', 'post')).toMatchObject({
        deprecated: true,
        parameters: [{ in: 'header', required: false, schema: { enum: ['1'] } }],
      });
      expect([operation(1, 'songs', 'get').parameters, operation(1, 'songs', 'get').deprecated]).toEqual([
        [],
        undefined,
      ]);
    });

    test("statuses come from the app's own options, with 422 only where there is validation", () => {
      const statuses = (...where) => Object.keys(operation(...where).responses).join(' ');
      expect([
        statuses(1, 'songs', 'get'),
        statuses(1, 'songs', 'post'),
        statuses(1, 'songs/{id}', 'get'),
        statuses(1, 'songs/{id}', 'delete'),
      ]).toEqual([
        '200 401 423 500',
        '201 400 401 409 410 413 415 422 423 500',
        '200 400 401 404 422 423 500',
        '200 401 404 423 500',
      ]);
      expect(operation(1, 'songs/{id}', 'delete').responses[404].description).toBe('Mine');
      expect(JSON.stringify(documents)).not.toContain('x-nestjs-rescue');
    });

    for (const accept of ['application/json', 'application/vnd.api+json', 'application/problem+json']) {
      test(`real responses in ${accept} fit their schemas and equal their examples`, async () => {
        const requestId = '3f2b8c1e-5d4a-4e6f-9a7b-0c1d2e3f4a5b';
        const CALLS = [
          ['POST /api/songs', {}, {}, 'songs', 'validation'],
          ['POST /api/songs', { name: 'a' }, {}, 'songs', 'Sold'],
          ['POST /api/songs', {}, { 'api-version': 'x' }, 'songs', 'invalid_api_version'],
          ['GET /api/songs/x', undefined, {}, 'songs/{id}', 'validation'],
          ['GET /api/songs/1', undefined, { 'x-request-id': requestId }, 'songs/{id}', 'internal_server_error'],
        ];
        for (const [line, body, headers, path, example] of CALLS) {
          const { status, json } = await app.send(line, body, { accept, ...headers });
          const { schema, examples } = operation(1, path, line.split(' ')[0].toLowerCase()).responses[status].content[
            accept
          ];
          const fits = new Ajv({ strict: false }).compile({ ...schema, components: documents[1].components });
          expect([fits(json), fits({ errors: [{}] })]).toEqual([true, false]);
          expect(json).toEqual(examples[example].value);
        }
      });
    }
  },
);
