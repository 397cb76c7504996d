import { SetMetadata } from '@nestjs/common';
import { perRoute } from '../../routing/route.js';
import { nonEmptyString } from '../../support/objects.js';

const WRAP_PARAMETERS = 'nestjs-rescue:wrap-parameters';

/** On a route or controller: accepts a flat body for a DTO that expects `{ [name]: {...} }`. */
export function WrapParameters(name: string): ClassDecorator & MethodDecorator {
  if (!nonEmptyString(name)) throw new TypeError("@WrapParameters() needs the wrapper's key, such as 'song'.");
  return SetMetadata(WRAP_PARAMETERS, name);
}

export const wrapperOf = perRoute((route) => route.read<string>(WRAP_PARAMETERS));
