import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Exchange } from '../platform/exchange.js';
import { attempt } from '../support/callbacks.js';
import { asText } from '../support/objects.js';
import { uuid } from '../support/uuid.js';

const MAX_LENGTH = 255;

/** It gets Node's own request on every platform, because it runs before any middleware or hook. */
export type GenerateId = (request: IncomingMessage) => string | undefined;

type Request = Pick<IncomingMessage, 'headers'> & { raw?: unknown };

/** A request's id is kept in its response's header, and nowhere else. */
export class RequestIds {
  private readonly key: string;

  constructor(
    private readonly header: string,
    private readonly generate?: GenerateId,
  ) {
    this.key = header.toLowerCase();
  }

  /** Gives a response its id, once. */
  assign(request: Request, response: ServerResponse): void {
    if (response.hasHeader(this.key) || response.headersSent) return;
    response.setHeader(this.header, this.idFor(request));
  }

  /** The client's id or else the app's, reduced to harmless characters, or a new one. */
  idFor(request: Request): string {
    const given = request.headers[this.key];
    return (given && harmless(String(given))) || this.generated(request) || uuid();
  }

  of(exchange: Exchange): string | undefined {
    return exchange.getHeader(this.key);
  }

  private generated(request: Request): string | undefined {
    const { generate } = this;
    const id =
      generate && asText(attempt('requestId.generate', () => generate((request.raw ?? request) as IncomingMessage)));
    return id && harmless(id);
  }
}

function harmless(id: string): string {
  return id.replace(/[^\w@-]/g, '').slice(0, MAX_LENGTH);
}
