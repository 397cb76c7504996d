import { expect, test } from '@jest/globals';
import { Controller, ForbiddenException, Sse } from '@nestjs/common';
import { setTimeout as sleep } from 'node:timers/promises';
import { concat, mergeMap, of, throwError, timer } from 'rxjs';
import { describeApp } from '../support/app.js';
import { INTERNAL_ERROR } from '../support/http.js';

const failingLater = (error) => concat(of({ data: 'one' }), timer(5).pipe(mergeMap(() => throwError(() => error))));

@Controller()
class Events {
  @Sse('refused') async refused() {
    await sleep(20);
    throw new ForbiddenException();
  }
  @Sse('broken') async broken() {
    await sleep(20);
    throw new Error('secret');
  }
  @Sse('whole') async whole() {
    await sleep(5);
    return of({ data: 'one' });
  }
  @Sse('revoked') async revoked() {
    await sleep(5);
    return failingLater(new ForbiddenException('Revoked'));
  }
  @Sse('crashed') async crashed() {
    await sleep(5);
    return failingLater(new Error('secret'));
  }
}

describeApp('an async @Sse handler', { controllers: [Events] }, (app) => {
  test('can refuse or fail after an await', async () => {
    expect(await app.errors('GET /refused')).toEqual([403, 'base forbidden: Forbidden']);
    expect(await app.errors('GET /broken')).toEqual(INTERNAL_ERROR);
  });

  test('sends its events', async () => {
    expect(await app.get('/whole')).toMatchObject({ status: 200, complete: true, text: '\nid: 1\ndata: one\n\n' });
  });

  test('sends a 4xx in a stream that has begun as an event', async () => {
    const { status, complete, text } = await app.get('/revoked');
    expect([status, complete]).toEqual([200, true]);
    expect(text).toMatch(/data: one\n\nevent: error\n.*data: Revoked\n\n$/s);
  });

  test('has any other error in a stream that has begun logged, and the connection cut', async () => {
    expect(await app.get('/crashed')).toMatchObject({ status: 200, complete: false, text: '\nid: 1\ndata: one\n\n' });
    expect(app.logged('error')).toEqual([expect.stringMatching(/GET \/crashed 500.*secret/)]);
  });
});
