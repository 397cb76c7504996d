import { Body, Controller, Get, Post, Search } from '@nestjs/common';
import {
  ApiLink,
  ApiOkResponse,
  ApiOperation,
  ApiProperty,
  ApiWebhook,
  DocumentBuilder,
  SwaggerModule,
} from '@nestjs/swagger';
import { ApiVersion } from 'nestjs-rescue';
import { ApiErrors, createVersionedDocuments } from 'nestjs-rescue/swagger';
import { test } from 'node:test';
import { expect, withApp } from './support/kit.js';

// What an app has put into its own document must outlast the versioning.

const documentsOf = (controllers, config) =>
  withApp('express', { controllers }, ({ nest }) => ({
    stock: SwaggerModule.createDocument(nest, config),
    ...createVersionedDocuments(nest, config),
  }));
const configOf = (release) => new DocumentBuilder().setOpenAPIVersion(release).build();

test("webhooks stay as Swagger makes them, from each handler's first version on", async () => {
  class Played {
    @ApiProperty() title: string;
  }
  @Controller('songs')
  class Songs {
    @Post('played') @ApiWebhook('songPlayed') played(@Body() _event: Played) {}
    @Post('created') @ApiWebhook() created() {}
  }
  @Controller('albums')
  class Albums {
    @Post('created') @ApiWebhook() created() {}
    @Post('sold') @ApiVersion(2) @ApiWebhook('albumSold') sold() {}
  }
  const config = {
    ...configOf('3.1.0'),
    webhooks: { ping: { post: { responses: { 200: { description: 'Seen' } } } } },
  };
  const { stock, 1: first, 2: second } = await documentsOf([Songs, Albums], config);
  expect(Object.keys(first.webhooks).sort()).toEqual(['Albums_created', 'Songs_created', 'ping', 'songPlayed']);
  // Once the app is initialised, Swagger appends a handler's version to its id.
  const albumSold = { post: { ...stock.webhooks.albumSold.post, operationId: 'Albums_sold' } };
  expect([second.webhooks, second.paths]).toEqual([{ ...stock.webhooks, albumSold }, {}]);
  expect(first.components.schemas.Played).toEqual(stock.components.schemas.Played);
});

test("a response's links to another controller stay, in the versions that have their target", async () => {
  class Song {
    @ApiProperty() artistId: number;
  }
  const links = { tour: { operationId: 'tour' } };
  @Controller('songs')
  class Songs {
    @Get('first') @ApiOkResponse({ type: Song }) first() {}
    @Get('live') @ApiOkResponse({ links }) live() {}
  }
  @Controller('artists')
  class Artists {
    @Get(':id') @ApiLink({ from: Song, fromField: 'artistId', routeParam: 'id' }) show() {}
    @Get(':id/tour') @ApiVersion(2) @ApiOperation({ operationId: 'tour' }) tour() {}
  }
  const { 1: first, 2: second } = await documentsOf([Songs, Artists], configOf('3.0.0'));
  const linksIn = ({ paths }) => ['first', 'live'].map((name) => paths[`/songs/${name}`].get.responses[200].links);
  const toArtist = {
    Artists_show_from_artistId: { operationId: 'Artists_show', parameters: { id: '$response.body#/artistId' } },
  };
  expect(linksIn(first)).toEqual([toArtist, undefined]);
  expect(linksIn(second)).toEqual([toArtist, { tour: { operationId: 'tour' } }]);
});

test("an app's schemas keep their names, and the package's give way in every version", async () => {
  class ProblemDetails {
    @ApiProperty() puzzle: string;
  }
  @Controller()
  class Puzzles {
    @Get() @ApiErrors(409) list() {}
    @Get('one') @ApiVersion(2) @ApiOkResponse({ type: ProblemDetails }) show() {}
  }
  const schemas = { ErrorEnvelope: { type: 'string' }, RescueErrorEnvelope: { type: 'number' } };
  const { 1: first, 2: second } = await documentsOf([Puzzles], { ...configOf('3.0.0'), components: { schemas } });
  expect(second.components.schemas).toMatchObject({ ...schemas, ProblemDetails: { required: ['puzzle'] } });
  for (const { paths } of [first, second]) {
    const { content } = paths['/'].get.responses[409];
    expect(Object.values(content).map(({ schema }) => schema.$ref.split('/').at(-1))).toEqual([
      'RescueRescueErrorEnvelope',
      'JsonApiErrors',
      'RescueProblemDetails',
    ]);
  }
  expect(second.components.schemas.RescueProblemDetails.required).toContain('title');
});

test("a method under OpenAPI 3.2's additionalOperations is documented like any other", async () => {
  @Controller('songs')
  class Songs {
    @Search() search() {}
  }
  const { 1: document } = await documentsOf([Songs], configOf('3.2.0'));
  expect(document.paths['/songs'].additionalOperations.SEARCH.responses).toHaveProperty('500');
});
