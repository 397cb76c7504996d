import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Exchange } from '../platform/exchange.js';
import { uuid } from '../support/uuid.js';

const MAX_LENGTH = 255;

/** A request's id is kept in its response's header, and nowhere else. */
export class RequestIds {
  private readonly key: string;

  constructor(private readonly header: string) {
    this.key = header.toLowerCase();
  }

  /** Gives a response its id, once: the client's, reduced to harmless characters, or a new one. */
  assign(request: Pick<IncomingMessage, 'headers'>, response: ServerResponse): void {
    if (response.hasHeader(this.key) || response.headersSent) return;
    const given = request.headers[this.key];
    response.setHeader(this.header, (given && harmless(String(given))) || uuid());
  }

  of(exchange: Exchange): string | undefined {
    return exchange.getHeader(this.header);
  }
}

function harmless(id: string): string {
  return id.replace(/[^\w@-]/g, '').slice(0, MAX_LENGTH);
}
