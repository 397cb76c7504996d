import { addLinks } from '../../errors/docs-links.js';
import { translate } from '../../errors/entry.js';
import { statusFailure, type Failure } from '../../errors/failure.js';
import { MEDIA_TYPES, type DefaultFormat } from '../../formats/media-types.js';
import { render } from '../../formats/render.js';
import { groupBy } from '../../support/objects.js';
import { statusTitle } from '../../support/statuses.js';
import { toJson } from '../../support/text.js';
import type { Settings } from '../../ways/settings.js';
import { answerFrom, type Answer } from './answers.js';
import { errorSchema, type ComponentNames, type Schema } from './schemas.js';

export interface ErrorResponseObject {
  description: string;
  content: Record<string, { schema: Schema; examples?: Record<string, { value: unknown }> }>;
}

export interface ResponseScope {
  settings: Settings;
  formats: readonly DefaultFormat[];
  /** Absent in a stock document, which has none of this package's components. */
  names?: ComponentNames;
}

/** One response for each status, with its codes and an example of each error in each format. */
export function errorResponses(
  answers: Answer[],
  { settings, formats, names }: ResponseScope,
): Map<number, ErrorResponseObject> {
  const listed = [...groupBy(answers, ({ status }) => [status])].filter(([, own]) =>
    own.some(({ isIncidental }) => !isIncidental),
  );
  return new Map(
    listed.map(([status, own]) => {
      const isClosed = own.every(({ codes }) => codes);
      const codes = isClosed ? [...new Set(own.flatMap((answer) => answer.codes!))].sort() : undefined;
      const examples = own.flatMap(({ example }) => example ?? []);
      const content = formats.map((format) => {
        const schema =
          names && !codes
            ? { $ref: `#/components/schemas/${names[format]}` }
            : errorSchema(format, codes && { status, codes });
        const rendered = examples.map(
          ({ name, failure }) => [name, { value: bodyOf(failure, format, settings) }] as const,
        );
        return [
          MEDIA_TYPES[format],
          { schema, ...(rendered.length > 0 && { examples: Object.fromEntries(rendered) }) },
        ] as const;
      });
      return [status, { description: statusTitle(status), content: Object.fromEntries(content) }];
    }),
  );
}

/** A 405 belongs to no operation, as it answers the methods that a path has none for. */
export function wrongMethodResponse(scope: ResponseScope): object {
  return {
    ...errorResponses([answerFrom(statusFailure(405))], scope).get(405),
    description: 'The answer of each path to a method that it does not list.',
    headers: { Allow: { description: "The path's methods.", schema: { type: 'string' } } },
  };
}

function bodyOf(
  { status, entries }: Failure,
  format: DefaultFormat,
  { localization, requestIds, formats }: Settings,
): unknown {
  const language = localization.languages.default;
  const requestId = status >= 500 && requestIds ? '3f2b8c1e-5d4a-4e6f-9a7b-0c1d2e3f4a5b' : undefined;
  const errors = addLinks(
    entries.map((entry) => translate(entry, language)),
    formats.docsUrl,
  );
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
