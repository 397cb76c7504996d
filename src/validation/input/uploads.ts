import { isObject, isRecord, type Dictionary } from '../../support/objects.js';

// With `attachFieldsToBody: true`, @fastify/multipart fills the body with parts, each of which refers back to it.

/** A body of such parts with the value in place of each field. Any other body stays as it is. */
export function withFieldValues(body: unknown): unknown {
  if (!isRecord(body)) return body;
  const [first] = [body[Object.keys(body)[0]]].flat();
  if (!isObject(first) || first.fields !== body) return body;
  const valueOf = (part: unknown): unknown =>
    Array.isArray(part) ? part.map(valueOf) : isObject(part) && part.type === 'field' ? part.value : part;
  return Object.fromEntries(Object.entries(body).map(([name, part]) => [name, valueOf(part)]));
}

/** It looks like a plain object, and must be handed on whole. No JSON can have a function. */
export function isUploadedFile(value: Dictionary): boolean {
  return value.type === 'file' && typeof value.toBuffer === 'function';
}
