import type { UnpermittedParamsMode } from '../hints/unpermitted-params.decorator.js';
import type { ControllerRef } from '../platform/nest-container.js';
import type { Target } from '../validation/targets.js';

export type Handler = (...args: unknown[]) => unknown;

/** One route method of one controller, with what its decorators say. */
export interface Route {
  controller: ControllerRef;
  /** `SongsController.list` */
  name: string;
  handler: Handler;
  /** `GET`, or `ALL` */
  method: string;
  /** Whole patterns, with the global prefix. */
  paths: string[];
  hosts: (string | RegExp)[];
  /** Its `@ApiVersion(n)`. */
  since?: number;
  /** It has a version, takes one as a parameter, or shares its path with a route that has one. */
  isVersionAware: boolean;
  /** Its `@RespondTo` formats. */
  formats?: readonly string[];
  takesFormat: boolean;
  /** The parameters that the pipe validates or converts. */
  targets: Target[];
  successStatus: number;
  hasNativeErrors: boolean;
  unpermittedParams?: UnpermittedParamsMode;
}
