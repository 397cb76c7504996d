import { SetMetadata } from '@nestjs/common';
import { didYouMean } from '../support/near-names.js';

export const UNPERMITTED_PARAMS = 'nestjs-rescue:unpermitted-params';
export const UNPERMITTED_PARAMS_MODES = ['hint', 'raise', 'log', 'ignore'] as const;

export type UnpermittedParamsMode = (typeof UNPERMITTED_PARAMS_MODES)[number];

/** Overrides the option `unpermittedParams` for a controller or route. */
export function UnpermittedParams(mode: UnpermittedParamsMode): ClassDecorator & MethodDecorator {
  if (!UNPERMITTED_PARAMS_MODES.includes(mode)) {
    throw new TypeError(
      `@UnpermittedParams: "${mode}" is not one of ${UNPERMITTED_PARAMS_MODES.join(', ')}.${didYouMean(String(mode), UNPERMITTED_PARAMS_MODES)}`,
    );
  }
  return SetMetadata(UNPERMITTED_PARAMS, mode);
}
