import { presence } from '../support/objects.js';
import type { ErrorContext, ErrorResponse } from './error-context.js';
import { contentTypeOf, type ErrorFormat } from './media-types.js';
import { renderJsonApi } from './renderers/jsonapi.format.js';
import { renderProblem } from './renderers/problem.format.js';
import { renderText } from './renderers/text.format.js';
import { renderXml } from './renderers/xml.format.js';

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
