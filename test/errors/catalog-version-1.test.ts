import { expect, test } from '@jest/globals';
import { loadErrors } from 'nestjs-rescue';

test('a catalog of format version 1 gives the same errors', () => {
  const catalog = loadErrors('test/errors/fixtures/catalog-version-1.yml');
  const entries = Object.entries(catalog).map(([name, type]) => [name, new type({ params: { city: 'Bonn' } }).errors]);
  const entry = (status, code, detail, more = {}) => [{ status, pointer: 'base', code, detail, ...more }];
  expect(Object.fromEntries(entries)).toEqual({
    SoldOut: entry(409, 'sold_out', 'The show in Bonn is sold out', { meta: { internalCode: 20001 } }),
    NearlySoldOut: entry(409, 'few_left', 'The show in Bonn is sold out'),
    CardDeclined: entry(402, 'card_declined', 'Die Karte ist ungültig €', { meta: { internalCode: 20002 } }),
    Error2fa: entry(401, 'error_2fa', 'A second factor is needed'),
    SeatTaken: entry(423, 'seat_taken', 'Locked'),
    Closed: entry(503, 'closed', 'Service Unavailable'),
    TooLate: entry(410, 'too_late', 'Too late: Bonn'),
  });
});
