import { aFunction, aHeaderName, booleanOr, shape } from '../support/option-checks.js';
import type { OptionGroup } from '../support/option-group.js';
import { RequestIds, type GenerateId } from './request-ids.js';

export interface RequestIdOptions {
  /** Default `{ header: 'X-Request-Id' }`. */
  requestId?:
    | boolean
    | {
        header?: string;
        /** The id where the client has sent none, such as the active trace's. If it returns nothing, the id is a new UUID. */
        generate?: GenerateId;
      };
}

export const REQUEST_ID_OPTIONS: OptionGroup<RequestIdOptions, RequestIds | undefined> = {
  checks: { requestId: booleanOr(shape({ header: aHeaderName, generate: aFunction })) },
  toSettings({ requestId = true }) {
    if (requestId === false) return undefined;
    const { header = 'X-Request-Id', generate } = requestId === true ? {} : requestId;
    return new RequestIds(header, generate);
  },
};
