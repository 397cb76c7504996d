import { aHeaderName, booleanOr, shape } from '../support/option-checks.js';
import type { OptionGroup } from '../support/option-group.js';
import { RequestIds } from './request-ids.js';

export interface RequestIdOptions {
  /** Default `{ header: 'X-Request-Id' }`. */
  requestId?: boolean | { header?: string };
}

export const REQUEST_ID_OPTIONS: OptionGroup<RequestIdOptions, RequestIds | undefined> = {
  checks: { requestId: booleanOr(shape({ header: aHeaderName })) },
  toSettings({ requestId = true }) {
    if (requestId === false) return undefined;
    return new RequestIds((requestId === true ? undefined : requestId.header) ?? 'X-Request-Id');
  },
};
