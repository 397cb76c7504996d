import { expect, test } from '@jest/globals';
import { Controller, Get } from '@nestjs/common';
import { RespondTo, ResponseFormat } from 'nestjs-rescue';
import { describeApp } from '../support/app.js';

const API = 'application/vnd.api+json';

@Controller()
class Reports {
  @Get('report') @RespondTo('json', 'text/csv') report(@ResponseFormat() format: string) {
    return JSON.stringify(format);
  }
  @Get('feed') @RespondTo('xml', 'html', 'text') feed(@ResponseFormat() format: string) {
    return JSON.stringify(format);
  }
  @Get('articles') @RespondTo('jsonapi', 'json') articles(@ResponseFormat() format: string) {
    return JSON.stringify(format);
  }
}

describeApp('negotiation', { controllers: [Reports] }, (app) => {
  test.each([
    ['/report', 'text/*, application/json;q=0.1', 'text/csv'],
    ['/report', '*/*, application/json;q=0.1', 'text/csv'],
    ['/report', '*/*, application/json;q=0', 'text/csv'],
    ['/report', 'text/*, text/csv;q=0.2, application/*;q=0.5', 'json'],
    ['/report', 'text/*, application/json', 'json'],
    ['/report', 'text/csv, application/json', 'text/csv'],
    ['/report', 'TEXT/CSV; charset=utf-8; Q=0.9, application/json;q=0.8', 'text/csv'],
    ['/report', 'image/png;note="a, application/json", text/csv;q=0.1', 'text/csv'],
    ['/report', `${API};charset=utf-8, application/json`, 'json'],
    ['/feed', 'application/xml;q=0, text/xml, text/plain;q=0.1', 'text'],
    ['/feed', 'text/html;q=0, application/xhtml+xml, text/plain;q=0.1', 'text'],
    ['/feed', 'text/html;level=1, text/html;q=0, text/plain;q=0.1', 'text'],
    ['/feed', 'text/html, text/html;charset=UTF-8;q=0, text/plain;q=0.1', 'text'],
    ['/feed', 'text/html;q=0, text/html;charset=utf-8', 'html'],
    ['/feed', 'text/html;level=1;q=0, text/html', 'html'],
    ['/feed', 'application/xml; q = 0, */*', 'html'],
    ['/articles', API, 'jsonapi'],
    ['/articles', `${API};q=0.5`, 'jsonapi'],
    ['/articles', `${API};profile="https://example.com/a;b,c https://example.com/d"`, 'jsonapi'],
    ['/articles', `${API};ext=""`, 'jsonapi'],
    ['/articles', `${API};charset=utf-8, ${API}`, 'jsonapi'],
    ['/articles', `${API};ext="https://example.com/e", ${API};q=0.1, application/json;q=0.5`, 'json'],
  ])('%s with %s is %s', async (path, accept, format) => {
    expect(await app.get(path, { accept })).toMatchObject({ status: 200, text: `"${format}"` });
  });

  test.each([
    `${API};charset=utf-8`,
    `${API};ext="https://jsonapi.org/ext/atomic"`,
    `${API};profile="https://example.com/p";version=1, ${API};ext="https://example.com/e"`,
    `${API};charset=utf-8, */*;q=0.1`,
  ])('JSON:API refuses %s', async (accept) => {
    const { status, json } = await app.get('/articles', { accept });
    expect([status, json.errors[0].code, json.errors[0].detail]).toEqual([
      406,
      'not_acceptable',
      'No JSON:API extension is supported. Accept application/vnd.api+json with no parameter other than profile',
    ]);
  });

  test.each([
    ['/nope', 'application/json;q=0', 'application/problem+json'],
    ['/nope', 'application/json;q=0, text/*', 'text/plain'],
    ['/nope', 'application/*;q=0, */*', 'text/plain'],
    ['/nope', 'text/html, application/json;q=0', 'application/problem+json'],
    ['/nope', 'application/xml;q=0, text/xml', 'application/json'],
    ['/nope.xml', 'application/xml;q=0', 'application/json'],
    ['/nope', '*/*;q=0', 'application/json'],
  ])('the error at %s with %s is %s', async (path, accept, type) => {
    const { status, headers } = await app.get(path, { accept });
    expect([status, headers['content-type'].split(';')[0]]).toEqual([404, type]);
  });

  test.each([';', ',', '"', 'text/csv;q=x', '"\\'.repeat(3000)])('a malformed Accept is a 406 (%#)', async (accept) => {
    expect((await app.get('/report', { accept })).status).toBe(406);
  });
});
