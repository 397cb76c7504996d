import { isObject, isPlainObject, itemsOf, type Dictionary } from '../../support/objects.js';

// Undoes what the parsers of multipart bodies add to the fields.

/** A form's fields as plain values. */
export function fieldsOf(body: unknown, maxDepth: number): unknown {
  return isPlainObject(body) ? withoutHoles(hasParts(body) ? valuesOfParts(body) : body, maxDepth) : body;
}

/** It looks like a plain object, and must be handed on whole. No JSON can have a function. */
export function isUploadedFile(value: Dictionary): boolean {
  return value.type === 'file' && typeof value.toBuffer === 'function';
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

/** multer makes an array with holes from the name `ids[90]`, and its older releases take any index. A value without holes stays itself. */
function withoutHoles(value: unknown, levels: number): unknown {
  const isList = Array.isArray(value);
  if (levels < 1 || !(isList || (isPlainObject(value) && !isUploadedFile(value)))) return value;
  const members = isList ? itemsOf(value) : Object.values(value);
  const closed = members.map((member) => withoutHoles(member, levels - 1));
  if (closed.every((member, index) => member === members[index])) return isList ? members : value;
  return isList ? closed : Object.fromEntries(Object.keys(value).map((key, index) => [key, closed[index]]));
}
