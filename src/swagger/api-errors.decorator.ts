import { ApiResponse } from '@nestjs/swagger';
import { DEFAULT_FORMATS } from '../formats/media-types.js';
import { withoutUnfilledWarnings } from '../i18n/unfilled.js';
import { readMetadata } from '../support/classes.js';
import { presence, type Dictionary } from '../support/objects.js';
import { toSettings, type Settings } from '../ways/settings.js';
import { answerFor, type DocumentedError } from './errors/answers.js';
import { errorResponses } from './errors/error-responses.js';

export const API_ERRORS = 'nestjs-rescue:api-errors';

/**
 * Marks a response that was made without the app's options, for `createVersionedDocuments` to make again. Its value is
 * the description, which Swagger joins with that of the app's own `@ApiResponse` for the same status.
 */
const PROVISIONAL = 'x-nestjs-rescue';

let defaults: Settings | undefined;

/** Documents the errors of a route, or of all routes of a controller, with examples from the real renderer. */
export function ApiErrors(...errors: DocumentedError[]): ClassDecorator & MethodDecorator {
  return (target: object, method?: string | symbol, descriptor?: PropertyDescriptor) => {
    const holder = (descriptor?.value ?? target) as object;
    const all = [...errors, ...(readMetadata<DocumentedError[]>(API_ERRORS, holder) ?? [])];
    Reflect.defineMetadata(API_ERRORS, all, holder);

    // For a stock `createDocument`, which knows neither the app's options nor the other codes of each status.
    const settings = (defaults ??= toSettings());
    const responses = withoutUnfilledWarnings(() => {
      const answers = all.map((error) => ({ ...answerFor(error, settings)!, codes: undefined }));
      return errorResponses(answers, { settings, formats: DEFAULT_FORMATS });
    });
    for (const [status, { description, content }] of responses) {
      const decorate = ApiResponse({ status, description, content, [PROVISIONAL]: description } as never);
      (decorate as MethodDecorator)(target, method!, descriptor!);
    }
  };
}

/** What the app itself has said of a response, without what `@ApiErrors` has put there. */
export function ownPartOf(response: Dictionary): Dictionary | undefined {
  const { [PROVISIONAL]: title, description, content, ...rest } = response;
  if (title === undefined) return response;
  const paragraphs = String(description)
    .split('\n\n')
    .filter((paragraph) => paragraph !== title);
  const isOwnContent = Object.keys(content ?? {}).length !== DEFAULT_FORMATS.length;
  return presence({
    ...rest,
    ...(paragraphs.length > 0 && { description: paragraphs.join('\n\n') }),
    ...(isOwnContent && { content }),
  });
}
