import awsLambdaFastify from '@fastify/aws-lambda';
import { Body, Controller, Get, Module, Post, Res, StreamableFile } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { IsString } from 'class-validator';
import { ErrorsModule } from 'nestjs-rescue';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { after, before, describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import serverless from 'serverless-http';
import { adapterFor } from '../../test/support/test-app.js';
import { eventually, expect } from './support/kit.js';

class SongDto {
  @IsString() title: string;
}

async function* broken() {
  yield 'first';
  await sleep(5);
  throw new Error('Broken');
}

@Controller()
class Songs {
  @Post('songs') create(@Body() song: SongDto) {
    return song;
  }
  @Get('written') written(@Res() response) {
    (response.raw ?? response).write('first');
    throw new Error('Broken');
  }
  @Get('piped') piped(@Res() response) {
    return pipeline(broken(), response.raw ?? response);
  }
  @Get('file') file() {
    return new StreamableFile(Readable.from(broken(), { objectMode: false }));
  }
}

const reports = [];

@Module({
  imports: [ErrorsModule.forRoot({ reporters: [({ message }) => reports.push(message)] })],
  controllers: [Songs],
})
class App {}

const ADAPTERS = { express: serverless, fastify: awsLambdaFastify };

for (const [platform, toHandler] of Object.entries(ADAPTERS)) {
  describe(`a Lambda function on ${platform}`, { timeout: 30_000 }, () => {
    let app, handler;
    before(async () => {
      app = await NestFactory.create(App, adapterFor(platform), { logger: false });
      handler = toHandler(app.getHttpAdapter().getInstance());
      await app.init();
    });
    after(() => app.close());

    const invoke = (httpMethod: string, path: string, body?: string) =>
      handler(
        { httpMethod, path, body, headers: { 'content-type': 'application/json' }, requestContext: { identity: {} } },
        {},
      );

    test('validates a body', async () => {
      expect(await invoke('POST', '/songs', '{"title":"é"}')).toMatchObject({ statusCode: 201, body: '{"title":"é"}' });
      const { statusCode, body } = await invoke('POST', '/songs', '{}');
      expect([statusCode, JSON.parse(body).errors[0].code]).toEqual([422, 'blank']);
    });

    for (const path of ['/written', '/piped', '/file']) {
      test(`fails on an error after the first write: ${path}`, async (t) => {
        t.mock.method(console, 'error', () => undefined);
        const outcome = await invoke('GET', path).then(
          ({ statusCode, body }) => [statusCode, body],
          ({ message }) => message,
        );
        expect(outcome).toEqual(platform === 'fastify' ? [500, ''] : 'The response has failed after its first bytes.');
        // A pipeline destroys the response before it rejects.
        await eventually(async () => expect(reports).not.toEqual([]));
        expect(reports.splice(0)).toEqual(['Broken']);
      });
    }
  });
}
