import { relationshipNames, sentRelationship } from '../../formats/jsonapi-document.js';
import { isRecord, type Dictionary } from '../../support/objects.js';
import { parseText } from '../values/scalars.js';
import type { Member, Members } from './members.js';
import { forwardKeys, keepReadable } from './replaced-keys.js';

// These describe the document, and are no input.
const ABOUT_THE_DOCUMENT = ['data', 'meta', 'jsonapi', 'links'];

type MembersFor = (attributes: Dictionary) => Members;

/** The attributes of a document's resource, with its id and its relationships' ids where the DTO declares them. */
export function fromJsonApi(document: Dictionary, membersFor: MembersFor, isList: boolean): unknown {
  const { data } = document;
  if (isList) return Array.isArray(data) ? data.map((resource) => fromResource(resource, membersFor)) : document;
  if (!Object.hasOwn(document, 'data') || membersFor(document).has('data')) return document;

  const input = fromResource(data, membersFor);
  if (!isRecord(input)) return input;
  // `included` is not read, and so gets a hint. A declared key here is one that middleware has set.
  const others = Object.entries(document).filter(([key]) => !ABOUT_THE_DOCUMENT.includes(key));
  return { ...Object.fromEntries(others), ...input, ...Object.fromEntries(others) };
}

/** Code that knows the document still finds `data`, and what it writes to the attributes reaches the body. */
export function keepDocument(body: object, document: Dictionary): void {
  const viewOf = (resource: unknown, input: unknown) => {
    if (!isRecord(resource) || !isRecord(resource.attributes) || !isRecord(input)) return resource;
    const attributes = {};
    forwardKeys(attributes, Object.keys(resource.attributes), () => input, true);
    return { ...resource, attributes };
  };
  const { data } = document;
  const view = Array.isArray(data) ? data.map((item, at) => viewOf(item, (body as unknown[])[at])) : viewOf(data, body);
  keepReadable(body, { ...document, data: view }, ABOUT_THE_DOCUMENT);
}

function fromResource(resource: unknown, membersFor: MembersFor): unknown {
  if (!isRecord(resource)) return resource;
  const { id, attributes = {}, relationships = {} } = resource;
  if (!isRecord(attributes) || !isRecord(relationships)) return null;

  const members = membersFor(attributes);
  const entries = Object.entries(attributes);
  if (members.has('id') && id !== undefined) entries.push(['id', idsOf({ id }, members.get('id')!)]);
  for (const [name, relationship] of Object.entries(relationships)) {
    const key = keysByRelationship(members).get(sentRelationship(name)) ?? name;
    const linkage = isRecord(relationship) ? relationship.data : relationship;
    if (linkage !== undefined) entries.push([key, members.has(key) ? idsOf(linkage, members.get(key)!) : linkage]);
  }
  return Object.fromEntries(entries);
}

const relationshipKeys = new WeakMap<Members, Map<string, string>>();

function keysByRelationship(members: Members): Map<string, string> {
  if (!relationshipKeys.has(members)) {
    const pairs = [...members.keys()].flatMap((key) => relationshipNames(key).map((name) => [name, key] as const));
    relationshipKeys.set(members, new Map(pairs.reverse()));
  }
  return relationshipKeys.get(members)!;
}

/** JSON:API's ids are always text, so they are converted as text is. */
function idsOf(linkage: unknown, member: Member): unknown {
  const idOf = (item: unknown): unknown => {
    if (!isRecord(item) || item.id === undefined) return item;
    if (member.holds) return { id: item.id };
    const isConverted = typeof item.id === 'string' && !member.isTransformed && member.text.type !== 'date';
    return (isConverted ? parseText(item.id as string, member.text.type) : undefined) ?? item.id;
  };
  return Array.isArray(linkage) ? linkage.map(idOf) : idOf(linkage);
}
