import { Injectable, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Cron, ScheduleModule } from '@nestjs/schedule';
import { ErrorReporter, ErrorsModule } from 'nestjs-rescue';
import { test } from 'node:test';
import { eventually, expect, PLATFORMS, run } from './support/kit.js';

for (const platform of PLATFORMS) {
  test(`Sentry gets the user, the route, the severity and the context on ${platform}`, async () => {
    const command = [process.execPath, '--import', './sentry-setup.js', 'reporter-app.js', platform];
    const output = await run(`${import.meta.dirname}/support`, command);
    expect(JSON.parse(/^\{.*/m.exec(output)[0])).toEqual({
      statuses: [500, 200, 500],
      calls: 3,
      sent: [
        { message: 'bug', level: 'error', user: 'u7', route: 'Songs.bug' },
        { message: 'handled', level: 'warning', feed: 'a' },
        { message: 'recorded', level: 'error' },
      ],
    });
  });
}

test('a scheduled job in an app without HTTP reports each failed run once, and runs again', async () => {
  const reports = [];

  @Injectable()
  class Tracker {
    report({ message }, { severity, handled, context }) {
      reports.push([message, severity, handled, context]);
    }
  }

  @Injectable()
  class Charts {
    private runs = 0;
    constructor(private readonly errors: ErrorReporter) {}

    @Cron('* * * * * *')
    async refresh() {
      const context = { run: ++this.runs };
      await this.errors.handle(() => Promise.reject(new Error('cache')), { context });
      await this.errors.record(() => Promise.reject(new Error('feed')), { context });
    }
  }

  @Module({ imports: [ErrorsModule.forRoot({ reporters: [Tracker] }), ScheduleModule.forRoot()], providers: [Charts] })
  class Worker {}

  const app = await NestFactory.createApplicationContext(Worker, { logger: false });
  try {
    await eventually(async () => expect(reports.length).toBeGreaterThanOrEqual(4));
  } finally {
    await app.close();
  }
  expect(reports.slice(0, 4)).toEqual([
    ['cache', 'warning', true, { run: 1 }],
    ['feed', 'error', false, { run: 1 }],
    ['cache', 'warning', true, { run: 2 }],
    ['feed', 'error', false, { run: 2 }],
  ]);
});
