import { SetMetadata } from '@nestjs/common';
import { exchangeParameter } from '../routing/exchange.decorator.js';
import { didYouMean } from '../support/near-names.js';
import { FORMATS, type ErrorFormat } from './media-types.js';
import { chosenFormat, RESPOND_TO, TAKES_FORMAT } from './route-formats.js';

/** Answers 406 to a client that accepts none of these formats. One without a name is given as its media type. */
export function RespondTo(...formats: (ErrorFormat | `${string}/${string}`)[]): ClassDecorator & MethodDecorator {
  if (formats.length === 0) throw new TypeError('@RespondTo() needs at least one format.');
  for (const format of formats) {
    if ((FORMATS as string[]).includes(format) || /^[\w.+-]+\/[\w.+-]+$/.test(format)) continue;
    throw new TypeError(
      `@RespondTo: "${format}" is neither a media type nor one of ${FORMATS.join(', ')}.${didYouMean(format, FORMATS)}`,
    );
  }
  return SetMetadata(RESPOND_TO, formats);
}

/** Injects the format that `@RespondTo` chose. */
export function ResponseFormat(): ParameterDecorator {
  return exchangeParameter('@ResponseFormat()', chosenFormat, TAKES_FORMAT);
}
