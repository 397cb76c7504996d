import { expect, test } from '@jest/globals';
import { BadRequestException, Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { DOMParser } from '@xmldom/xmldom';
import { Type } from 'class-transformer';
import * as v from 'class-validator';
import { ApiVersion, ClientError, RespondTo, ResponseFormat } from 'nestjs-rescue';
import { describeApp } from '../support/app.js';
import { BROWSER } from '../support/http.js';

class Author {
  @v.IsString() name: string;
}
class Article {
  @v.IsString() title: string;
  @v.IsOptional() @v.ValidateNested({ each: true }) @Type(() => Author) authors?: Author[];
  @v.IsOptional() @v.IsInt({ each: true }) @Type(() => Object) votes?: Map<string, number>;
}
const ODD = '<b>&"\u0000\ud800]]>\r\n😀';

@Controller()
class Articles {
  @Post('articles/:id') create(
    @Param('id') _id: number,
    @Query('page') _page: number,
    @ApiVersion() _version: number,
    @Body() _article: Article,
  ) {}
  @Get('odd') odd() {
    throw new ClientError({ detail: ODD, meta: { 'a b': [1, null], at: new Date(0), '<': { x: true } } });
  }
  @Get('twice') twice() {
    throw new BadRequestException(['Same', 'Same']);
  }
  @Get(['report', 'report.xml']) @RespondTo('json', 'xml', 'text/csv') report(@ResponseFormat() format: string) {
    return format === 'json' ? { format } : format;
  }
}

const accept = (type) => ({ accept: type });
const JSON_API = accept('application/vnd.api+json');
const PROBLEM = accept('application/problem+json');
const INVALID = { authors: [{}], votes: { 'a/b.c~ é': 'x' }, titel: 1 };
const HINTS = { hints: ['titel is not a valid parameter. Did you mean title?'] };

describeApp('formats', { controllers: [Articles] }, (app) => {
  test.each([
    ['/nope', undefined, 'application/json'],
    ['/nope', 'application/xml;q=0.5, text/plain', 'text/plain'],
    ['/nope', 'image/png, TEXT/XML;q=0.1', 'application/xml'],
    ['/nope', 'application/problem+json; charset=utf-8', 'application/problem+json'],
    ['/nope.xml', 'application/json, text/plain, */*', 'application/json'],
    ['/nope.xml?a=b.txt', '*/*', 'application/xml'],
    ['/nope.txt', 'application/xml;q=0', 'text/plain'],
    ['/nope.html', undefined, 'application/json'],
    ['/nope', BROWSER.accept, 'application/json'],
    ['/nope', 'image/png', 'application/json'],
    ['/nope', ';;;q=x', 'application/json'],
  ])('%s with Accept %s is %s', async (path, type, expected) => {
    const { status, headers } = await app.get(path, { 'content-type': 'application/xml', ...(type && accept(type)) });
    expect([status, headers['content-type'], headers.vary]).toEqual([404, `${expected}; charset=utf-8`, 'Accept']);
  });

  test('before routing too', async () => {
    expect((await app.send('POST /articles/1.txt', '{')).text).toBe(
      '400 Bad Request\nThe request body is not valid JSON\n',
    );
  });

  test('HEAD gets the headers alone', async () => {
    const [head, get] = [await app.send('HEAD /twice'), await app.get('/twice')];
    expect([head.status, head.text, head.headers['content-length']]).toEqual([400, '', String(get.text.length)]);
  });

  test('JSON:API points only at values that the request has', async () => {
    const { json, headers } = await app.send('POST /articles/x?page=x', INVALID, JSON_API);
    const common = { status: '422', title: 'Unprocessable Entity' };
    expect(headers['content-type']).toBe('application/vnd.api+json');
    expect(json).toEqual({
      meta: HINTS,
      errors: [
        { ...common, code: 'not_a_number', detail: 'Id is not a number', meta: { location: 'path', field: 'id' } },
        { ...common, code: 'not_a_number', detail: 'Page is not a number', source: { parameter: 'page' } },
        { ...common, code: 'blank', detail: "Title can't be blank", source: { pointer: '' }, meta: { field: 'title' } },
        {
          ...common,
          code: 'blank',
          detail: "Name can't be blank",
          source: { pointer: '/authors/0' },
          meta: { field: 'name' },
        },
        {
          ...common,
          code: 'not_an_integer',
          detail: 'Votes must be an integer',
          source: { pointer: '/votes/a~1b.c~0 é' },
        },
      ],
    });
  });

  test('JSON:API without a body, for a header, and with equal entries', async () => {
    expect((await app.send('POST /articles/1', undefined, JSON_API)).json.errors[0]).toEqual({
      status: '422',
      code: 'blank',
      title: 'Unprocessable Entity',
      detail: "Title can't be blank",
      meta: { field: 'title' },
    });
    expect((await app.send('POST /articles/1', {}, { ...JSON_API, 'api-version': 'x' })).json.errors[0].source).toEqual(
      { header: 'Api-Version' },
    );
    expect((await app.get('/twice', JSON_API)).json).toEqual({
      errors: [{ status: '400', code: 'bad_request', title: 'Bad Request', detail: 'Same' }],
    });
  });

  test('problem details', async () => {
    expect((await app.send('POST /articles/1', { ...INVALID, title: 'a', titel: undefined }, PROBLEM)).json).toEqual({
      type: 'about:blank',
      title: 'Unprocessable Entity',
      status: 422,
      code: 'unprocessable_entity',
      detail: "Name can't be blank; Votes must be an integer",
      errors: [
        { pointer: '#/authors/0/name', code: 'blank', detail: "Name can't be blank" },
        { pointer: '#/votes/a~1b.c~0%20%C3%A9', code: 'not_an_integer', detail: 'Votes must be an integer' },
      ],
    });
    expect((await app.send('POST /articles/1', '{', PROBLEM)).json).toMatchObject({
      status: 400,
      code: 'invalid_json',
      detail: 'The request body is not valid JSON',
      errors: [{ pointer: '#' }],
    });
  });

  test('XML', async () => {
    expect((await app.send('POST /articles/1', { titel: 1 }, accept('application/xml'))).text).toBe(
      '<?xml version="1.0" encoding="UTF-8"?>\n<errors><error><status>422</status><pointer>title</pointer><code>blank</code><detail>Title can&#39;t be blank</detail></error>' +
        `<meta><hints><item>${HINTS.hints[0]}</item></hints></meta></errors>\n`,
    );
  });

  test('XML is well-formed for any text', async () => {
    const { text } = await app.get('/odd', accept('application/xml'));
    const onError = (_level, message) => {
      if (!/replacement character/i.test(message)) throw new Error(message);
    };
    const document = new DOMParser({ onError }).parseFromString(text, 'application/xml');
    expect(document.getElementsByTagName('detail')[0].textContent).toBe('<b>&"\uFFFD\uFFFD]]>\r\n😀');
    expect(text).toContain(
      '<meta><member name="a b"><item>1</item><item></item></member><at>1970-01-01T00:00:00.000Z</at><member name="&lt;"><x>true</x></member></meta>',
    );
  });

  test('text has one detail a line, and its hints in the header', async () => {
    expect((await app.get('/odd', accept('text/plain'))).text).toBe(
      '400 Bad Request\n<b>&"\\u0000\uFFFD]]>\\u000d\\n😀\n',
    );
    expect((await app.send('POST /articles/1', { titel: 1 }, accept('text/plain'))).headers['api-hints']).toBe(
      JSON.stringify(HINTS.hints),
    );
  });

  test.each([
    ['/report', undefined, '{"format":"json"}', 'application/json'],
    ['/report', 'application/json;q=0.5, application/xml', 'xml', 'application/xml'],
    ['/report', 'application/json;q=0, application/*', 'xml', 'application/xml'],
    ['/report', 'text/*', 'text/csv', 'text/csv'],
    ['/report.xml', '*/*', 'xml', 'application/xml'],
  ])('@RespondTo: %s with Accept %s', async (path, type, body, mediaType) => {
    const { text, headers } = await app.get(path, type && accept(type));
    expect([text, headers['content-type'], headers.vary]).toEqual([body, `${mediaType}; charset=utf-8`, 'Accept']);
  });

  test('@RespondTo names what there is', async () => {
    expect(await app.errors('GET /report', undefined, accept('image/png'))).toEqual([
      406,
      'base not_acceptable: None of the accepted formats is available. Available formats: json (application/json), xml (application/xml), text/csv',
    ]);
    expect(() => RespondTo('jsno' as never)).toThrow('Did you mean "json"?');
  });
});

describeApp('defaultFormat', { options: { defaultFormat: 'problem' } }, (app) => {
  test('serves whoever names nothing, and a browser without a page', async () => {
    const types = await Promise.all(
      [{}, BROWSER, accept('application/json')].map(
        async (headers) => (await app.get('/nope', headers)).headers['content-type'],
      ),
    );
    expect(types).toEqual(['problem+json', 'problem+json', 'json'].map((type) => `application/${type}; charset=utf-8`));
  });
});
