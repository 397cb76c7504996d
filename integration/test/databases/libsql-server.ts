import Sqlite from 'better-sqlite3';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';

/** How sqld words an error of SQLite's, by itself and as a replica. */
export const WORDINGS = {
  primary: ({ code, message }) => ({ code: /^SQLITE_[A-Z]+/.exec(code)[0], message: `SQLite error: ${message}` }),
  replica: ({ message }) => ({ code: 'PROXY_ERROR', message: `error executing a request on the primary: ${message}` }),
};

const valueOf = ({ type, value }) => (type === 'null' ? null : type === 'integer' ? BigInt(value) : value);

/** A stand-in for sqld: single writes over Hrana's HTTP protocol, on a real SQLite. */
export async function startLibsql(wording) {
  const db = new Sqlite(':memory:');
  const resultOf = ({ type, stmt }) => {
    if (type === 'close') return { type: 'ok', response: { type } };
    try {
      const { changes } = db.prepare(stmt.sql).run(stmt.args.map(valueOf));
      return { type: 'ok', response: { type, result: { cols: [], rows: [], affected_row_count: changes } } };
    } catch (error) {
      return { type: 'error', error: wording(error) };
    }
  };
  const server = createServer(async (request, response) => {
    const { requests } = await json(request);
    response.setHeader('content-type', 'application/json');
    response.end(JSON.stringify({ results: requests.map(resultOf) }));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { url: `http://127.0.0.1:${server.address().port}`, stop: () => server.close().closeAllConnections() };
}
