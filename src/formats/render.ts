import type { ErrorContext, ErrorResponse } from '../handling/exceptions-app.js';
import { presence } from '../support/objects.js';
import { renderJsonApi } from './jsonapi.format.js';
import { contentTypeOf, type ErrorFormat } from './media-types.js';
import { renderProblem } from './problem.format.js';
import { renderText } from './text.format.js';
import { renderXml } from './xml.format.js';

type RenderedFormat = Exclude<ErrorFormat, 'html'>;

const RENDERERS: Record<RenderedFormat, (context: ErrorContext) => unknown> = {
  json: ({ errors, meta }) => (presence(meta) ? { errors, meta } : { errors }),
  jsonapi: renderJsonApi,
  problem: renderProblem,
  xml: renderXml,
  text: renderText,
};

export function render(format: RenderedFormat, context: ErrorContext): ErrorResponse {
  return {
    status: context.status,
    headers: { 'Content-Type': contentTypeOf(format) },
    body: RENDERERS[format](context),
  };
}
