import type { Exchange } from '../../platform/exchange.js';
import { isObject, itemsOf, type Dictionary } from '../../support/objects.js';
import { isData } from '../values/containers.js';
import type { Reader } from './reader.js';

/** A form's fields as plain values, without what the parsers of multipart bodies add to them. */
export function fieldsOf(body: Dictionary, reader: Reader): Dictionary {
  return withoutHoles(hasParts(body) ? valuesOfParts(body) : body, reader) as Dictionary;
}

/** With `attachFieldsToBody: true`, @fastify/multipart fills the body with parts, each of which refers back to it. */
function hasParts(body: Dictionary): boolean {
  const first = body[Object.keys(body)[0]];
  const part: unknown = Array.isArray(first) ? first[0] : first;
  return isObject(part) && part.fields === body;
}

function valuesOfParts(body: Dictionary): Dictionary {
  const valueOf = (part: unknown): unknown =>
    Array.isArray(part) ? part.map(valueOf) : isObject(part) && part.type === 'field' ? part.value : part;
  return Object.fromEntries(Object.entries(body).map(([name, part]) => [name, valueOf(part)]));
}

/** multer makes an array with holes from the name `ids[90]`, and its older releases take any index. */
function withoutHoles(value: unknown, reader: Reader): unknown {
  if (reader.path.length > reader.maxDepth) return value;
  const close = (member: unknown) => withoutHoles(member, reader);
  if (!Array.isArray(value)) return isData(value) ? reader.mapMembers(value, close) : value;
  const items = reader.mapItems(value, close);
  return itemsOf(value) === value ? items : reader.noteList(items, Object.keys(value));
}

/**
 * Calls `read` before anyone sees a body that an interceptor is yet to parse, as multer's does. That parser fills
 * `request.body` field by field, and has finished once it has stopped listening to the request's stream.
 * @returns A function that calls it at once, if that has not happened yet.
 */
export function whenParsed({ request, raw: { req: stream } }: Exchange, read: () => void): () => void {
  const listeners = stream.listenerCount('data');
  let { body } = request;
  let isWaiting = true;
  const finish = () => {
    if (!isWaiting) return;
    isWaiting = false;
    Object.defineProperty(request, 'body', { value: body, writable: true });
    read();
  };
  Object.defineProperty(request, 'body', {
    configurable: true,
    enumerable: true,
    set: (value: unknown) => void (body = value),
    get() {
      if (!isObject(body) || !stream.readableEnded || stream.listenerCount('data') > listeners) return body;
      finish();
      return request.body;
    },
  });
  return finish;
}
