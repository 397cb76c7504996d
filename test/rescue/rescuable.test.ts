import { describe, expect, test } from '@jest/globals';
import { SetMetadata } from '@nestjs/common';
import { Rescuable, Rescue } from 'nestjs-rescue';
import { Missing, errors } from './fixtures.js';

describe('@Rescuable', () => {
  @Rescue(errors.Locked, { status: 423, detail: 'Later' })
  class Quotes {
    fallback = 'cached';
    @Rescuable() @SetMetadata('job', 'daily') now(error?) {
      if (error) throw error;
      return 'fresh';
    }
    @Rescuable() async later(error) {
      throw error;
    }
    @Rescue(Missing) cached() {
      return this.fallback;
    }
    @Rescue(errors.Declined) swallow() {}
    @Rescue(errors.Returned) translate() {
      return new Missing('translated');
    }
  }
  const quotes = new Quotes();

  test("returns the handler's result, in step with the method", async () => {
    expect([
      quotes.now(),
      quotes.now(new Missing()),
      await quotes.later(new Missing()),
      quotes.now(new errors.Declined()),
    ]).toEqual(['fresh', 'cached', 'cached', undefined]);
  });

  test('rethrows what is unmatched, returned or described', async () => {
    const bug = new TypeError('bug');
    expect(() => quotes.now(bug)).toThrow(bug);
    await expect(quotes.later(bug)).rejects.toBe(bug);
    expect(() => quotes.now(new errors.Returned())).toThrow('translated');
    await expect(quotes.later(new errors.Locked())).rejects.toMatchObject({
      errors: [{ status: 423, code: 'locked', detail: 'Later' }],
    });
  });

  test("keeps the method's name and metadata", () => {
    expect([quotes.now.name, Reflect.getMetadata('job', quotes.now)]).toEqual(['now', 'daily']);
  });
});
