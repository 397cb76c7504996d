import { BASE, pathOf } from '../../errors/entry.js';
import { presence } from '../../support/objects.js';
import { statusCode, statusTitle } from '../../support/statuses.js';
import type { ErrorContext } from '../error-context.js';
import { pointerFragment } from './json-pointer.js';

/** RFC 9457. `type` is the page about the main entry, or `about:blank` where there is none. */
export function renderProblem({ status, errors, meta }: ErrorContext): object {
  const main = errors.length === 1 || errors[0]?.pointer === BASE ? errors[0] : undefined;
  return {
    type: main?.link ?? 'about:blank',
    title: statusTitle(status),
    status,
    detail: main?.detail ?? errors.map((entry) => entry.detail).join('; '),
    code: main?.pointer === BASE ? main.code : statusCode(status),
    errors: errors.map((entry) => ({
      pointer: pointerFragment(pathOf(entry)),
      code: entry.code,
      detail: entry.detail,
      location: entry.location,
      meta: entry.meta,
      type: entry.link,
    })),
    meta: presence(meta),
  };
}
