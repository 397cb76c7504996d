import { SetMetadata } from '@nestjs/common';
import type { Exchange } from '../platform/exchange.js';
import { routeOf } from '../routing/current-route.js';
import { perRoute } from '../routing/route.js';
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

const modeOfRoute = perRoute((route) => route.read<UnpermittedParamsMode>(UNPERMITTED_PARAMS));

/** What the `@UnpermittedParams` of a request's route says, if it has one. */
export function declaredMode(exchange: Exchange): UnpermittedParamsMode | undefined {
  const route = routeOf(exchange);
  return route && modeOfRoute(route);
}
