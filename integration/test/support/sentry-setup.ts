import * as Sentry from '@sentry/nestjs';

/** The events that Sentry would have sent. */
export const events = [];

Sentry.init({
  dsn: 'http://key@127.0.0.1/1',
  tracesSampleRate: 1,
  transport: () => ({
    async send([, items]) {
      for (const [{ type }, payload] of items) if (type === 'event') events.push(payload);
      return {};
    },
    flush: async () => true,
  }),
});
