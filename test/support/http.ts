import { request } from 'node:http';

export const BROWSER = { accept: 'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8' };
export const FORM = { 'content-type': 'application/x-www-form-urlencoded' };

export interface Reply {
  status: number;
  headers: Record<string, string>;
  text: string;
  json;
  /** False where the connection was cut. */
  complete: boolean;
}

/** `line` is "METHOD /path". A string or a Buffer is sent as it is, any other body as JSON. */
export function send(port: number, line: string, body?: unknown, headers = {}): Promise<Reply> {
  const [method, path] = line.split(' ');
  const payload = body === undefined || typeof body === 'string' || Buffer.isBuffer(body) ? body : JSON.stringify(body);
  const typed = payload === undefined ? headers : { 'content-type': 'application/json', ...headers };
  return new Promise((resolve, reject) => {
    const outgoing = request({ host: '127.0.0.1', port, method, path, headers: typed, agent: false }, (response) => {
      const chunks = [];
      response.on('data', (chunk) => chunks.push(chunk)).on('error', () => undefined);
      response.on('close', () => {
        const text = Buffer.concat(chunks).toString();
        const json = text && /json/.test(response.headers['content-type'] ?? '') ? JSON.parse(text) : undefined;
        resolve({
          status: response.statusCode,
          headers: response.headers as never,
          text,
          json,
          complete: response.complete,
        });
      });
    });
    outgoing.setTimeout(15_000, () => outgoing.destroy(new Error(`${line} got no answer`)));
    outgoing.on('error', reject).end(payload);
  });
}

/** The status, then each entry as "pointer code: detail". */
export function summary({ status, json, text }: Reply) {
  return [status, ...(json?.errors?.map(({ pointer, code, detail }) => `${pointer} ${code}: ${detail}`) ?? [text])];
}

export const INTERNAL_ERROR = [500, 'base internal_server_error: Internal Server Error'];
