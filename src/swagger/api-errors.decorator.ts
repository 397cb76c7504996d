import { ApiResponse } from '@nestjs/swagger';
import { readMetadata } from '../support/classes.js';
import { toSettings, type Settings } from '../wiring/settings.js';
import { errorResponses, exampleOf, type DocumentedError } from './error-responses.js';
import { ERROR_SCHEMAS } from './schemas.js';

export const API_ERRORS = 'nestjs-rescue:api-errors';

/** Marks the responses that were made without the app's options, for `createVersionedDocuments` to make again. */
export const PROVISIONAL = 'x-nestjs-rescue';

let defaults: Settings | undefined;

/** Documents the errors of a route, or of all routes of a controller, with examples from the real renderer. */
export function ApiErrors(...errors: DocumentedError[]): ClassDecorator & MethodDecorator {
  return (target: object, method?: string | symbol, descriptor?: PropertyDescriptor) => {
    const holder = (descriptor?.value ?? target) as object;
    const all = [...errors, ...(readMetadata<DocumentedError[]>(API_ERRORS, holder) ?? [])];
    Reflect.defineMetadata(API_ERRORS, all, holder);

    // For a stock `createDocument`, which knows neither the app's options nor this package's components.
    const settings = (defaults ??= toSettings());
    const examples = all.flatMap((error) => exampleOf(error, settings) ?? []);
    for (const [status, response] of errorResponses(examples, settings, (format) => ERROR_SCHEMAS[format].schema)) {
      const { description, content } = response;
      (ApiResponse({ status, description, content, [PROVISIONAL]: true } as never) as MethodDecorator)(
        target,
        method!,
        descriptor!,
      );
    }
  };
}
