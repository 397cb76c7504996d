// Run with `--import ./sentry-setup.js`, as Sentry must instrument Nest before Nest loads. Prints what it saw as JSON.
import { Body, Controller, Get, NotFoundException, Post } from '@nestjs/common';
import * as Sentry from '@sentry/nestjs';
import { SentryModule } from '@sentry/nestjs/setup';
import { IsInt } from 'class-validator';
import { ApiVersion, Rescue } from 'nestjs-rescue';
import { withApp } from '../../../test/support/test-app.js';
import { events } from './sentry-setup.js';
import { askFreshly, TracedSongs } from './traced-songs.js';

class Count {
  @IsInt() n: number;
}

@Controller()
@Rescue(RangeError, { status: 416 })
class Things {
  @Get('bug') bug() {
    throw new TypeError('boom');
  }
  @Get('missing') missing() {
    throw new NotFoundException();
  }
  @Get('rescued') rescued() {
    throw new RangeError();
  }
  @Get('later') @ApiVersion(2) later() {}
  @Post() create(@Body() count: Count) {
    return count;
  }
}

const reporters = [(error, { requestId }) => Sentry.captureException(error, { tags: { requestId } })];

await withApp(
  process.argv[2],
  { imports: [SentryModule.forRoot()], controllers: [Things, TracedSongs], options: { reporters } },
  async (app) => {
    const statuses = [];
    for (const line of ['GET /bug', 'GET /missing', 'GET /rescued', 'GET /later', 'POST /'])
      statuses.push((await app.send(line, undefined, { 'x-request-id': 'r1' })).status);
    const spans = [];
    Sentry.getClient().on('spanEnd', (span) => spans.push(Sentry.spanToJSON(span)));
    statuses.push(...(await askFreshly(app)));
    await Sentry.flush(5000);
    console.log(
      JSON.stringify({
        statuses,
        handlerSpans: spans
          .filter(({ attributes }) => attributes['nestjs.callback'])
          .map(({ attributes, status }) => `${attributes['nestjs.callback']} ${status}`),
        events: events.map(({ exception, tags, request }) => [
          exception.values[0].value,
          tags?.requestId,
          new URL(request.url).pathname,
        ]),
      }),
    );
  },
);
