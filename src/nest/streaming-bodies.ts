import * as responseController from '@nestjs/core/router/router-response-controller.js';
import { exported, wrap } from './footing.js';

const RouterResponseController = exported(responseController, 'RouterResponseController');

interface Controller {
  logger?: { error(error: unknown): void };
}

type Stream = (this: Controller, body: unknown, response: unknown, ...rest: unknown[]) => unknown;

/**
 * Later releases of Nest 12 stream what a generator yields, and log its error themselves. This keeps that entry out of
 * the log for the responses whose errors this module logs.
 */
export function muteStreamErrors(isLoggedElsewhere: (response: unknown) => boolean): void {
  if (!('stream' in RouterResponseController.prototype)) return;
  wrap<Stream>(
    RouterResponseController.prototype,
    'RouterResponseController.stream',
    (stream) =>
      function (body, response, ...rest) {
        const { logger } = this;
        if (!logger) return stream.call(this, body, response, ...rest);
        const error = (thrown: unknown) => isLoggedElsewhere(response) || logger.error(thrown);
        const muted: unknown = Object.create(logger, { error: { value: error } });
        return stream.call(Object.create(this, { logger: { value: muted } }) as Controller, body, response, ...rest);
      },
  );
}
