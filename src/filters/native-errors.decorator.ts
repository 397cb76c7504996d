import { SetMetadata } from '@nestjs/common';
import { perRoute } from '../routing/route.js';

export const NATIVE_ERRORS = 'nestjs-rescue:native-errors';

/** Keeps Nest's own error bodies on a controller or route. `false` opts it into the envelope under `nativeErrors`. */
export function NativeErrors(isNative = true): ClassDecorator & MethodDecorator {
  if (typeof isNative !== 'boolean')
    throw new TypeError(`@NativeErrors(${String(isNative)}): give true, false or nothing.`);
  return SetMetadata(NATIVE_ERRORS, isNative);
}

/** What a route's `@NativeErrors` says, if it has one. */
export const declaredNativeErrors = perRoute((route) => route.read<boolean>(NATIVE_ERRORS));
