import { translate } from '../errors/entry.js';
import { statusFailure, type Failure } from '../errors/failure.js';
import { DEFAULT_FORMATS, MEDIA_TYPES, type DefaultFormat } from '../formats/media-types.js';
import { render } from '../formats/render.js';
import { findRescuer } from '../rescue/rescuers.js';
import type { Class } from '../support/classes.js';
import { statusCode, statusTitle, toErrorStatus, type Status } from '../support/statuses.js';
import { toJson } from '../support/text.js';
import { classifierFor } from '../wiring/features.js';
import type { Settings } from '../wiring/settings.js';
import type { Schema } from './schemas.js';

/** An error class, a status, or an instance to take as the example. */
export type DocumentedError = Class | Status | Error;

export interface Example {
  name: string;
  failure: Failure;
}

export interface ErrorResponseObject {
  description: string;
  content: Record<string, { schema: Schema; examples: Record<string, { value: unknown }> }>;
}

/** What the app answers for an error. `undefined` where a `@Rescue` handler makes the answer, which only it knows. */
export function exampleOf(documented: DocumentedError, settings: Settings, controller?: Class): Example | undefined {
  if (typeof documented === 'number' || typeof documented === 'string') {
    const status = toErrorStatus(documented);
    return { name: statusCode(status), failure: statusFailure(status) };
  }
  const error = typeof documented === 'function' ? instantiate(documented) : documented;
  const rescuer = findRescuer(controller, error)?.rescuer;
  if (rescuer?.handler) return undefined;
  return {
    name: error.constructor.name,
    failure: classifierFor(settings).classify(error, undefined, rescuer?.response),
  };
}

/** One response for each status, with an example of each error in each JSON format. */
export function errorResponses(
  examples: Example[],
  settings: Settings,
  schemaOf: (format: DefaultFormat) => Schema,
): Map<number, ErrorResponseObject> {
  const formats = [...new Set([settings.formats.defaultFormat, ...DEFAULT_FORMATS])];
  const statuses = [...new Set(examples.map(({ failure }) => failure.status))];
  return new Map(
    statuses.map((status) => {
      const own = examples.filter(({ failure }) => failure.status === status);
      const content = formats.map((format) => {
        const rendered = own.map(({ name, failure }) => [name, { value: bodyOf(failure, format, settings) }] as const);
        return [MEDIA_TYPES[format], { schema: schemaOf(format), examples: Object.fromEntries(rendered) }] as const;
      });
      return [status, { description: statusTitle(status), content: Object.fromEntries(content) }];
    }),
  );
}

function bodyOf({ status, entries }: Failure, format: DefaultFormat, { localization, requestIds }: Settings): unknown {
  const language = localization.languages.default;
  const requestId = status >= 500 && requestIds ? '3f2b8c1e-5d4a-4e6f-9a7b-0c1d2e3f4a5b' : undefined;
  const errors = entries.map((entry) => translate(entry, language));
  const meta = requestId ? { requestId } : {};
  const context = {
    exception: undefined,
    status,
    errors,
    meta,
    format,
    locale: language.locale,
    requestId,
    request: { body: {} },
  };
  return JSON.parse(toJson(render(format, context).body));
}

function instantiate(type: Class): object {
  try {
    return new (type as new () => object)();
  } catch {
    // It needs arguments. Its class alone may still find it a status.
    return Object.create(type.prototype as object) as object;
  }
}
