import { isController, methodsOf } from '../../nest/route-metadata.js';
import { perRoute } from '../../routing/route.js';
import { readMetadata, type Class } from '../../support/classes.js';
import { mediaTypeOf } from '../media-types.js';

export const EXTENSIONS = 'nestjs-rescue:extensions';

/** Each extension, without its dot, with the format that it stands for. */
export type Extensions = ReadonlyMap<string, string>;

const IRREGULAR = new Map([
  ['text/plain', 'txt'],
  ['text/markdown', 'md'],
  ['text/calendar', 'ics'],
  ['image/jpeg', 'jpg'],
]);

/** Empty for a route without `{ extensions: true }`. */
export const routeExtensions = perRoute((route): Extensions => route.read<Extensions>(EXTENSIONS) ?? new Map());

/** Of two formats with one extension the first has it, except that `.json` is plain JSON where that is offered. */
export function extensionsFor(formats: readonly string[]): Extensions {
  const extensions = new Map<string, string>();
  for (const format of formats) {
    const extension = extensionOf(mediaTypeOf(format));
    if (extension && (!extensions.has(extension) || format === 'json')) extensions.set(extension, format);
  }
  return extensions;
}

/** It needs no route table, so it can be asked before main.ts has run. */
export function declaresExtensions(type: Class): boolean {
  if (!isController(type)) return false;
  return [type, ...methodsOf(type).map(([, method]) => method)].some(
    (target) => readMetadata<Extensions>(EXTENSIONS, target)?.size,
  );
}

function extensionOf(mediaType: string): string | undefined {
  if (mediaType.endsWith('+json')) return 'json';
  return IRREGULAR.get(mediaType) ?? /\/(?:x-)?([a-z\d]+)(?:\+\w+)?$/.exec(mediaType)?.[1];
}
