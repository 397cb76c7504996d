import { namesRelationship } from '../../formats/jsonapi-document.js';
import { isRecord } from '../../support/objects.js';
import type { Field } from '../plans/field.js';
import type { Plan } from '../plans/plan.js';
import { fromText } from './text-values.js';

// These describe the document, and are no input.
const ABOUT_THE_DOCUMENT = ['data', 'meta', 'jsonapi', 'links'];

/** The attributes of a JSON:API document's resource, with its id and its relationships' ids where the DTO declares them. */
export function fromJsonApi(document: unknown, plan: Plan, isList: boolean): unknown {
  if (!isRecord(document)) return document;
  const { data } = document;
  if (isList) return Array.isArray(data) ? data.map((resource) => fromResource(resource, plan)) : document;
  if (plan.permitted.has('data') || !Object.hasOwn(document, 'data')) return document;

  const input = fromResource(data, plan);
  // Such as `included`. They are not read, so they get a hint.
  const unread = Object.entries(document).filter(
    ([key]) => !ABOUT_THE_DOCUMENT.includes(key) && !plan.permitted.has(key),
  );
  return isRecord(input) ? { ...Object.fromEntries(unread), ...input } : input;
}

function fromResource(resource: unknown, { permitted }: Plan): unknown {
  if (!isRecord(resource)) return resource;
  const { id, attributes = {}, relationships = {} } = resource;
  if (!isRecord(attributes) || !isRecord(relationships)) return null;

  const members = Object.entries(attributes);
  const idField = permitted.get('id')?.field;
  if (idField && id !== undefined) members.push(['id', idsOf({ id }, idField)]);
  for (const [name, relationship] of Object.entries(relationships)) {
    const key = [...permitted.keys()].find((candidate) => namesRelationship(candidate, name)) ?? name;
    const field = permitted.get(key)?.field;
    const linkage = isRecord(relationship) ? relationship.data : relationship;
    if (linkage !== undefined) members.push([key, field ? idsOf(linkage, field) : linkage]);
  }
  return Object.fromEntries(members);
}

/** JSON:API's ids are always text, so they are converted as text is. */
function idsOf(linkage: unknown, field: Field): unknown {
  if (Array.isArray(linkage)) return linkage.map((item) => idsOf(item, field));
  if (!isRecord(linkage) || linkage.id === undefined) return linkage;
  if (field.nested) return { id: linkage.id };
  return field.isTransformed ? linkage.id : fromText(linkage.id, { type: field.text.type, isList: false });
}
