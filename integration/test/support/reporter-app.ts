// Run with `--import ./sentry-setup.js`. Prints what Sentry would have sent as JSON.
import { Controller, Get, Injectable, UseGuards } from '@nestjs/common';
import * as Sentry from '@sentry/nestjs';
import { SentryModule } from '@sentry/nestjs/setup';
import { ErrorReporter, type ReportContext } from 'nestjs-rescue';
import { withApp } from '../../../test/support/test-app.js';
import { events } from './sentry-setup.js';

@Injectable()
class SignIn {
  canActivate(context) {
    context.switchToHttp().getRequest().user = { id: 'u7' };
    return true;
  }
}

@Controller()
@UseGuards(SignIn)
class Songs {
  constructor(private readonly errors: ErrorReporter) {}
  @Get('bug') bug() {
    throw new TypeError('bug');
  }
  @Get('handled') handled() {
    return this.errors.handle(() => Promise.reject(new Error('handled')), { context: { feed: 'a' } });
  }
  @Get('recorded') recorded() {
    return this.errors.record(() => Promise.reject(new Error('recorded')));
  }
}

let calls = 0;
function toSentry(error: unknown, { request, route, severity, context }: ReportContext) {
  calls++;
  Sentry.captureException(error, { user: request?.user, level: severity, tags: { route }, extra: context });
}

const spec = { imports: [SentryModule.forRoot()], controllers: [Songs], options: { reporters: [toSentry] } };

await withApp(process.argv[2], spec, async (app) => {
  const statuses = [];
  for (const path of ['/bug', '/handled', '/recorded']) {
    statuses.push((await app.get(path)).status);
    await Sentry.flush(5000);
  }
  const sent = events.map(({ exception, level, user, tags, extra }) => ({
    message: exception.values[0].value,
    level,
    user: user?.id,
    route: tags?.route,
    feed: extra?.feed,
  }));
  console.log(JSON.stringify({ statuses, calls, sent }));
});
