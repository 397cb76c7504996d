import type { INestApplication } from '@nestjs/common';

/** Starts the app, and returns its answers to a few requests. */
export async function ask(app: INestApplication): Promise<string> {
  await app.listen(0, '127.0.0.1');
  const url = await app.getUrl();
  const post = (body: object) => ({
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(body),
  });
  const requests: RequestInit[] = [post({ zip: 1, line: {} }), {}, { headers: { 'api-version': '2' } }];
  const answers = await Promise.all(requests.map(async (request) => (await fetch(`${url}?page=1`, request)).json()));
  await app.close();
  return JSON.stringify(answers);
}
