import { expect, test } from '@jest/globals';
import { Body, Controller, Post } from '@nestjs/common';
import * as v from 'class-validator';
import { arrayOf, ClientError } from 'nestjs-rescue';
import { describeApp } from '../../support/app.js';

class Song {
  @v.IsOptional() @v.IsInt() id?: number;
  @v.IsString() title: string;
  @v.IsOptional() @v.IsInt() artistId?: number;
  @v.IsOptional() @v.IsString({ each: true }) category_ids?: string[];
  @v.IsOptional() @v.IsString() label?: string;
}
class Document {
  @v.IsObject() data: object;
}

@Controller()
class Songs {
  @Post('songs') create(@Body() song: Song) {
    if (song.title === 'Help') throw new ClientError({ pointer: 'title', code: 'taken' });
    return song;
  }
  @Post('many') many(@Body(arrayOf(Song)) songs: Song[]) {
    return songs;
  }
  @Post('whole') whole(@Body() document: Document) {
    return document;
  }
}

const JSON_API = { 'content-type': 'application/vnd.api+json', accept: 'application/vnd.api+json' };
const resource = (attributes, more = {}) => ({ type: 'songs', attributes, ...more });

describeApp('a JSON:API document', { controllers: [Songs] }, (app) => {
  const post = async (path, data, more = {}) => (await app.send(`POST /${path}`, { data, ...more }, JSON_API)).json;
  const places = ({ errors }) => errors.map(({ source, meta }) => [source?.pointer, meta?.field].join(' ').trim());

  test('is read from its attributes, id and relationships', async () => {
    const relationships = {
      artist: { data: { type: 'artists', id: '3' } },
      categories: { data: [{ type: 'categories', id: 'a' }] },
      label: { data: null },
    };
    expect(await post('songs', resource({ title: 'a' }, { id: '7', relationships }), { meta: {} })).toEqual({
      id: 7,
      title: 'a',
      artistId: 3,
      category_ids: ['a'],
      label: null,
    });
  });

  test('what is not read gets a hint', async () => {
    const data = resource({ title: 'a', colour: 1 }, { relationships: { owner: { data: null } } });
    expect((await post('songs', data, { included: [] })).meta.hints).toEqual(
      ['included', 'colour', 'owner'].map((key) => `${key} is not a valid parameter.`),
    );
  });

  test('pointers lead into it, also from a handler', async () => {
    const relationships = { artist: { data: { type: 'artists', id: 'x' } } };
    expect(places(await post('songs', resource({ title: 1 }, { id: 'x', relationships })))).toEqual([
      '/data/id',
      '/data/attributes/title',
      '/data/relationships/artist',
    ]);
    expect(places(await post('songs', resource({})))).toEqual(['/data/attributes title']);
    expect(places(await post('songs', resource({ title: 'Help' })))).toEqual(['/data/attributes/title']);
    expect(places(await post('many', [resource({ title: 'a' }), resource({ title: 1 })]))).toEqual([
      '/data/1/attributes/title',
    ]);
  });

  test.each([[null], [[]], [{ attributes: [] }]])('%j is no resource', async (data) => {
    expect((await post('songs', data)).errors.map(({ code }) => code)).toEqual(['not_an_object']);
  });

  test('a DTO with a property `data` gets it whole', async () => {
    expect(await post('whole', resource({ a: 1 }))).toEqual({ data: resource({ a: 1 }) });
  });

  test("a body that no parser reads is told what to send, in the 415's Accept", async () => {
    const { status, headers } = await app.send('POST /songs', 'a', { 'content-type': 'text/plain' });
    expect([status, headers.accept]).toEqual([415, 'application/json']);
  });
});
