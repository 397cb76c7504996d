import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { PLATFORMS, withApp } from '../../support/app.js';
import { tableBelow } from '../../support/markdown.js';
import { PROPERTY_TIMEOUT } from '../../support/property.js';
import { afterEnhancers, appOf, requestOf, scenario } from './generated-apps.js';
import { EXCEPTIONS } from './named-exceptions.js';

// Runs generated apps without the module and with it. What was refused stays refused, and what got through arrives
// equal, but for the named exceptions. SEED and RUNS vary the search.

/** A value's members by path. Classes do not count, and a member that is `undefined` is as good as absent. */
function leavesOf(value, path = []): [string, unknown][] {
  if (value instanceof Date) return [[path.join('.'), `date ${value.getTime()}`]];
  if (typeof value !== 'object' || value === null) return value === undefined ? [] : [[path.join('.'), value]];
  const members = Object.entries(value).flatMap(([key, member]) => leavesOf(member, [...path, key]));
  return Array.isArray(value) ? [[path.join('.'), `list of ${value.length}`], ...members] : members;
}

async function outcomesOf(platform, generated, options) {
  const received = [];
  return withApp(platform, { ...appOf(generated, received), options }, async (app) => {
    const outcomes = [];
    for (const request of generated.requests) {
      const [line, ...rest] = requestOf(request).args as [string];
      const { status, json } = await app.send(line, ...rest);
      // The answer to a HEAD has no body to name the fields at fault.
      const answer =
        line.startsWith('HEAD') && status >= 400 ? (await app.send(line.replace('HEAD', 'GET'))).json : json;
      outcomes.push({ status, answer, value: received.pop() });
    }
    return { outcomes, warnings: [...app.bootWarnings, ...app.logged('warn')].join('\n') };
  });
}

/** Each has to be explained. Where an answer names no field, it is enough that one of the candidates is. */
function differencesOf(before, after, keys): object[][] {
  const anyKey = (outcome, codes) => [keys.flatMap((key) => codes.map((code) => ({ outcome, path: [key], code })))];
  if (before.status >= 400) {
    if (after.status >= 400) return [];
    if (!Array.isArray(before.answer.message)) return anyKey('admitted', ['should not exist']);
    return before.answer.message.map((message) => {
      const [path] = /[\w.]+/.exec(message.replace(/each value in |nested property |property /g, ''));
      return [{ outcome: 'admitted', path: path.split('.'), code: /should not exist/.exec(message)?.[0] }];
    });
  }
  // Only the usual spelling of a text, such as `true` for `1`, can meet a refusal that the text did not.
  if (after.status === 403) return anyKey('forbidden', [undefined]);
  if (after.status >= 400) {
    return after.answer.errors.flatMap(({ pointer, code }) =>
      pointer === 'base'
        ? anyKey('refused', after.status === 400 ? ['unpermitted_parameter', 'not_an_object'] : ['not_an_object'])
        : [[{ outcome: 'refused', path: pointer.split('.'), code }]],
    );
  }
  const [old, now] = [before, after].map(({ value }) => new Map(leavesOf(value)));
  return [...new Set([...old.keys(), ...now.keys()])]
    .filter((path) => !Object.is(old.get(path), now.get(path)))
    .map((path) => [{ outcome: 'changed', path: path.split('.'), before: old.get(path), after: now.get(path) }]);
}

test.each(PLATFORMS)(
  'an app answers as it did, but for the named exceptions, on %s',
  async (platform) => {
    const counts = { refused: 0, equal: 0 };
    const property = fc.asyncProperty(scenario, async (generated) => {
      const without = await outcomesOf(platform, generated, null);
      const { outcomes, warnings } = await outcomesOf(platform, generated, {});
      const validators = generated.pipes.filter(({ kind }) => kind !== 'plain');

      generated.requests.forEach((request, index) => {
        const [before, after] = [without.outcomes[index], outcomes[index]];
        const sent = afterEnhancers(requestOf(request).sent, generated.enhancers);
        // No exception covers what a guard or an interceptor has refused.
        if (before.status === 403) return expect([request, after.status]).toEqual([request, 403]);
        const context = {
          ...request.how,
          isText: request.how.source !== 'json',
          hasStray: 'stray' in sent,
          validators,
          warnings,
        };
        const isNamed = (difference) => {
          const [key] = difference.path;
          const whole = {
            ...context,
            ...difference,
            sent: sent[key === 'zip' ? 'zip_code' : key],
            text: requestOf(request).sent[key],
          };
          return Object.values(EXCEPTIONS).some((explains) => explains(whole));
        };
        const differences = differencesOf(before, after, [
          ...Object.keys(sent),
          ...generated.fields.map(({ name }) => name),
        ]);
        const unexplained = differences.filter((candidates) => !candidates.some(isNamed));
        const { fields, pipes, enhancers } = generated;
        expect(
          unexplained.map(([difference]) =>
            JSON.stringify({ difference, sent, ...request.how, fields, pipes, enhancers }),
          ),
        ).toEqual([]);
        expect(after.status < 500 || before.status >= 500).toBe(true);
        if (differences.length === 0) counts[before.status >= 400 ? 'refused' : 'equal']++;

        // `Object.assign(stored, dto)` erases nothing that it did not erase before.
        if (before.value && after.value && validators.length < 2) {
          const unset = ({ value }) => Object.keys(value).filter((key) => value[key] === undefined && sent[key] !== '');
          expect(unset(before)).toEqual(expect.arrayContaining(unset(after).filter((key) => key !== 'zip')));
        }
      });
    });
    const numRuns = Number(process.env.RUNS ?? 120);
    const seed = Number(process.env.SEED ?? 20261220) + PLATFORMS.indexOf(platform);
    await fc.assert(property, {
      seed,
      numRuns,
      endOnFailure: true,
      reporter: ({ errorInstance }) => {
        if (errorInstance) throw errorInstance;
      },
    });
    expect(Math.min(counts.refused, counts.equal)).toBeGreaterThan(numRuns);
  },
  PROPERTY_TIMEOUT,
);

test('the named exceptions are the rows of docs/adopting.md', () => {
  const rows = tableBelow(readFileSync('docs/adopting.md', 'utf8'), 'What changes for handlers');
  expect(rows.map(([name]) => name)).toEqual(Object.keys(EXCEPTIONS));
});
