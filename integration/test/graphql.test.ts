import { graphqlErrors } from 'nestjs-rescue/graphql';
import { after, before, beforeEach, describe, test } from 'node:test';
import { TestApp } from '../../test/support/test-app.js';
import { expect, withApp } from './support/kit.js';
import {
  ask,
  DRIVERS,
  graphqlModule,
  ScopedResolver,
  SongsResolver,
  subscribeTo,
  TENANT,
} from './transports/graphql-app.js';
import { ENTRIES, forgetIncidents, GERMAN_NOT_FOUND, OPTIONS, published, reports } from './transports/songs.js';

const CODES = {
  402: 'PAYMENT_REQUIRED',
  403: 'FORBIDDEN',
  404: 'NOT_FOUND',
  423: 'LOCKED',
  500: 'INTERNAL_SERVER_ERROR',
};

const brief = ({ errors = [] }) => errors.map(({ path, extensions }) => `${path?.join('.')} ${extensions?.code}`);

for (const { name, platform, options } of DRIVERS) {
  const specWith = (errorsOptions, more = {}) => ({
    options: errorsOptions,
    imports: [graphqlModule(options, more)],
    providers: [SongsResolver, ScopedResolver, TENANT],
  });

  describe(`graphqlErrors() with ${name}`, () => {
    const app = new TestApp(platform);
    before(() => app.start(specWith({ ...OPTIONS, transports: [graphqlErrors()] })));
    beforeEach(() => void app.logs.splice(0));
    forgetIncidents();
    after(() => app.stop());

    test('whatever is thrown is one error beside its siblings, with the entries of HTTP', async () => {
      for (const [id, entry] of Object.entries(ENTRIES)) {
        const { data, errors, status, headers } = await ask(app, `{ find(id: "${id}") fine }`);
        const requestId = entry.status === 500 ? { requestId: headers['x-request-id'] } : {};
        const code = CODES[entry.status] ?? entry.code.toUpperCase();
        expect({ status, data, errors }).toEqual({
          status: 200,
          data: { find: null, fine: 'fine' },
          errors: [
            {
              message: entry.detail,
              path: ['find'],
              locations: [{ line: 1, column: 3 }],
              extensions: { code, status: entry.status, errors: [entry], ...requestId },
            },
          ],
        });
      }
      expect(await ask(app, '{ required }')).toMatchObject({ status: 200, data: null });
      expect(brief(await ask(app, '{ guarded }'))).toEqual(['guarded FORBIDDEN']);
    });

    test('a bug is logged, reported and published once, and a 4xx is a debug line', async () => {
      await ask(app, '{ a: find(id: "bug") b: find(id: "7") }', { 'x-request-id': 'r1' });
      expect(app.logs.map((line) => line.split(' TypeError: secret')[0])).toEqual([
        'error GRAPHQL Query.find 500 (request r1):',
        'debug GRAPHQL Query.find 404 (request r1): not_found',
      ]);
      const common = { route: 'SongsResolver.find', requestId: 'r1' };
      expect(reports).toEqual([
        { ...common, error: new TypeError('secret'), status: 500, method: 'GRAPHQL', path: 'Query.find' },
      ]);
      expect(published).toMatchObject([
        { ...common, transport: 'graphql', status: 500, codes: ['internal_server_error'] },
        { ...common, transport: 'graphql', status: 404, codes: ['not_found'] },
      ]);
    });

    test('field resolvers, getters and promises need no fieldResolverEnhancers', async () => {
      const fields = ['direct', 'piped', 'scopedField', 'lazy', 'later'];
      const reply = await ask(app, `{ song(id: "bug") { id ${fields.join(' ')} } }`);
      expect(brief(reply).sort()).toEqual(fields.map((field) => `song.${field} INTERNAL_SERVER_ERROR`).sort());
      expect([reply.data.song.id, reports.length, app.logs.length]).toEqual(['bug', 5, 5]);
      expect(JSON.stringify(reply)).not.toContain('secret');
    });

    test("a returned error, and a list's failed items", async () => {
      const reply = await ask(app, '{ list returned }');
      expect(reply.data).toEqual({ list: ['one', null, null, 'four'], returned: null });
      expect(brief(reply).sort()).toEqual([
        'list.1 INTERNAL_SERVER_ERROR',
        'list.2 NOT_FOUND',
        'returned INTERNAL_SERVER_ERROR',
      ]);
      expect(JSON.stringify(reply)).not.toContain('secret');
    });

    test("a @Rescue handler's result is the field's value, on the instance that failed", async () => {
      const query = '{ find(id: "stale") scoped(id: "stale") song(id: "stale") { direct piped scopedField } }';
      const { data, errors } = await ask(app, query, { tenant: 'ada' });
      expect([errors, data]).toEqual([
        undefined,
        {
          find: 'a cached song',
          scoped: 'a song of ada',
          song: { direct: 'a cached song', piped: 'a cached song', scopedField: 'a song of ada' },
        },
      ]);
    });

    test("a @Rescue description gets the error of a request-scoped provider's factory", async () => {
      expect(brief(await ask(app, '{ scoped(id: "7") }', { tenant: 'locked' }))).toEqual(['scoped LOCKED']);
      expect(app.logged('error')).toEqual([]);
    });

    test('a filter may throw the error again, or hand one to ErrorsFilter', async () => {
      expect(brief(await ask(app, '{ rethrown }'))).toEqual(['rethrown INTERNAL_SERVER_ERROR']);
      expect(brief(await ask(app, '{ handedOn }'))).toEqual(['handedOn LOCKED']);
      expect(reports).toHaveLength(1);
    });

    test('the context function', async () => {
      const { errors, status } = await ask(app, '{ fine }', { 'fail-context': 'bug' });
      expect([status, errors]).toMatchObject([500, [{ extensions: { errors: [ENTRIES['bug']] } }]]);
      expect(JSON.stringify(errors)).not.toContain('secret');
      expect(reports).toMatchObject([{ error: new TypeError('secret'), path: 'context' }]);
      const refused = await ask(app, '{ fine }', { 'fail-context': 'http' });
      expect([refused.status, ...brief(refused)]).toEqual([name === 'Mercurius' ? 403 : 500, 'undefined FORBIDDEN']);
    });

    test("the request's language", async () => {
      const { errors, headers } = await ask(app, '{ find(id: "gone") }', { 'accept-language': 'de-CH' });
      expect([errors[0].message, headers['content-language']]).toEqual([GERMAN_NOT_FOUND, 'de']);
      expect(headers.vary).toContain('Accept-Language');
    });

    test('a subscription fails at its start, in an event or in its stream, and the socket stays', async () => {
      const lists = [['gone'], ['fine', 'bug', 'fine'], ['fine', 'break', 'fine'], ['fine', 'fine']];
      const queries = lists.map((ids) => `subscription { played(ids: ${JSON.stringify(ids)}) }`);
      const all = await subscribeTo(app, queries, { 'accept-language': 'de' });
      expect(all.map((messages) => messages.map((message) => message.data?.played ?? brief(message).join()))).toEqual([
        ['played NOT_FOUND'],
        ['fine', 'played INTERNAL_SERVER_ERROR', 'fine'],
        ['fine', 'played INTERNAL_SERVER_ERROR'],
        ['fine', 'fine'],
      ]);
      expect(all[0][0].errors[0].message).toBe(GERMAN_NOT_FOUND);
      expect([JSON.stringify(all).includes('secret'), reports.length]).toEqual([false, 2]);
    });

    test("successes, GraphQL's own errors, the app's filters and @NativeErrors are as without the module", async () => {
      const queries = ['fine', 'own', 'withProps', 'byValue', 'byError', 'native', 'nope', 'song(id: "7") { noticed }'];
      const observe = (errorsOptions) =>
        withApp(platform, specWith(errorsOptions, { includeStacktraceInErrorResponses: false }), async (other) => {
          const answers = [];
          for (const query of queries) {
            const { headers, ...answer } = await ask(other, `{ ${query} }`);
            answers.push(answer);
          }
          const logs = other.logged('error').map((line) => line.split('\n')[0]);
          const { status } = await ask(other, '{ fine }', { 'fail-context': 'http' });
          return { answers, logs, status };
        });
      const now = await observe({ transports: [graphqlErrors()] });
      expect(now).toEqual(await observe(null));
      expect(now.answers[1].errors).toMatchObject([{ message: 'Own', extensions: { code: 'OWN' } }]);
      expect(now.answers.at(-1).data).toEqual({ song: { noticed: 'middleware saw RecordNotFoundError' } });
    });
  });
}

test("Mercurius's compiled queries, loaders and schema transforms", async () => {
  const [, , { platform, options }] = DRIVERS;
  const loaders = { Song: { later: async () => Promise.reject(new Error('secret')) } };
  const spec = {
    options: { transports: [graphqlErrors()] },
    imports: [graphqlModule(options, { jit: 1, loaders, schemaTransforms: [(schema) => schema] })],
    providers: [SongsResolver],
  };
  await withApp(platform, spec, async (app) => {
    for (let count = 0; count < 3; count++) {
      const reply = await ask(app, '{ find(id: "7") song(id: "bug") { id direct later } }');
      expect(brief(reply).sort()).toEqual([
        'find NOT_FOUND',
        'song.direct INTERNAL_SERVER_ERROR',
        'song.later INTERNAL_SERVER_ERROR',
      ]);
      expect(JSON.stringify(reply)).not.toContain('secret');
    }
    expect(app.logged('error')).toHaveLength(6);
  });
});
