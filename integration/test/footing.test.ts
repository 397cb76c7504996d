// Each case bundles the module with a copy of Nest in which one internal has changed.
import { describe, test } from 'node:test';
import { CHANGES } from './footing/changes.js';
import { appWith, VERSION } from './footing/copy-of-nest.js';
import { expect } from './support/kit.js';

const SERVED = [422, 'two'];

const stopped = (name) =>
  `nestjs-rescue relies on Nest's ${name}, which is missing or has changed in Nest ${VERSION}. Upgrade nestjs-rescue, or use an earlier Nest.`;

describe('an unchanged copy of Nest', () => {
  test('serves static and request-scoped controllers', async () => {
    const answers = await appWith({});
    for (const isScoped of [false, true]) expect(await answers({ isScoped, hasModule: true })).toEqual(SERVED);
  });

  for (const app of ['rpc', 'ws', 'graphql'] as const)
    test(`boots with ${app}`, async () => expect(await (await appWith({ app }))({ hasModule: true })).toBe('booted'));
});

// One case is bundled while another boots.
describe('the boot stops, or the module does without it,', { concurrency: 2 }, () => {
  for (const change of CHANGES) {
    const { name, how, app, spares } = change;
    test(`if ${name} is ${how}${app ? ` for ${app}` : ''}`, async () => {
      const answers = await appWith(change);
      // Otherwise the change would be no refactoring.
      expect(await answers({ hasModule: false })).toEqual(app ? 'booted' : [400, 'two']);

      if (!app)
        expect(await answers({ isScoped: true, hasModule: true })).toEqual(spares === 'all' ? SERVED : stopped(name));
      expect(await answers({ hasModule: true })).toEqual(spares ? SERVED : stopped(name));
    });
  }
});
