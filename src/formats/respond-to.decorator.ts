import { applyDecorators, SetMetadata } from '@nestjs/common';
import { aBoolean, shape } from '../support/option-checks.js';
import { exchangeParameter } from '../routing/exchange.decorator.js';
import { didYouMean } from '../support/near-names.js';
import { isRecord } from '../support/objects.js';
import { EXTENSIONS, extensionsFor } from './extensions/route-extensions.js';
import { FORMATS, type ErrorFormat } from './media-types.js';
import { chosenFormat, RESPOND_TO, TAKES_FORMAT } from './route-formats.js';

type Format = ErrorFormat | `${string}/${string}`;

export interface RespondToOptions {
  /** Also serves the route's path with a format's extension, such as `/posts/1.xml`. The extension then decides. */
  extensions?: boolean;
}

/** Answers 406 to a client that accepts none of these formats. One without a name is given as its media type. */
export function RespondTo(...args: Format[] | [...Format[], RespondToOptions]): ClassDecorator & MethodDecorator {
  const hasOptions = isRecord(args.at(-1));
  const formats = (hasOptions ? args.slice(0, -1) : args) as Format[];
  const options = (hasOptions ? args.at(-1) : {}) as RespondToOptions;
  shape({ extensions: aBoolean })(options, '@RespondTo');
  if (formats.length === 0) throw new TypeError('@RespondTo() needs at least one format.');
  for (const format of formats) {
    if ((FORMATS as string[]).includes(format) || /^[\w.+-]+\/[\w.+-]+$/.test(format)) continue;
    throw new TypeError(
      `@RespondTo: "${format}" is neither a media type nor one of ${FORMATS.join(', ')}.${didYouMean(format, FORMATS)}`,
    );
  }
  const extensions = extensionsFor(options.extensions ? formats : []);
  if (options.extensions && extensions.size === 0)
    throw new TypeError(`@RespondTo: no extension is known for ${formats.join(', ')}.`);
  // Both are always set, so that a method's decorator replaces the whole of its controller's.
  return applyDecorators(SetMetadata(RESPOND_TO, formats), SetMetadata(EXTENSIONS, extensions));
}

/** Injects the format that `@RespondTo` chose. */
export function ResponseFormat(): ParameterDecorator {
  return exchangeParameter('@ResponseFormat()', chosenFormat, TAKES_FORMAT);
}
