import { SetMetadata } from '@nestjs/common';

export const NATIVE_ERRORS = 'nestjs-rescue:native-errors';

/** Keeps Nest's own error bodies on a controller or route. */
export function NativeErrors(): ClassDecorator & MethodDecorator {
  return SetMetadata(NATIVE_ERRORS, true);
}
