import type { IncomingMessage, ServerResponse } from 'node:http';
import { uuid } from '../support/uuid.js';

const MAX_LENGTH = 255;

/** Gives a response its id, once: the client's, reduced to harmless characters, or a new one. */
export function requestIdAssigner(
  header: string,
): (request: Pick<IncomingMessage, 'headers'>, response: ServerResponse) => void {
  const key = header.toLowerCase();
  return (request, response) => {
    if (response.hasHeader(key) || response.headersSent) return;
    const given = request.headers[key];
    response.setHeader(header, (given && harmless(String(given))) || uuid());
  };
}

function harmless(id: string): string {
  return id.replace(/[^\w@-]/g, '').slice(0, MAX_LENGTH);
}
