import { SetMetadata } from '@nestjs/common';
import { perRoute } from '../../routing/route.js';
import { isObject, nonEmptyString, type Dictionary } from '../../support/objects.js';
import { keptMember, membersOf, type Members } from './members.js';

const WRAP_PARAMETERS = 'nestjs-rescue:wrap-parameters';

/** On a route or controller: accepts a flat body for a DTO that expects `{ [name]: {...} }`. */
export function WrapParameters(name: string): ClassDecorator & MethodDecorator {
  if (!nonEmptyString(name)) throw new TypeError("@WrapParameters() needs the wrapper's key, such as 'song'.");
  return SetMetadata(WRAP_PARAMETERS, name);
}

export const wrapperOf = perRoute((route) => route.read<string>(WRAP_PARAMETERS));

/** The members of the DTO that a flat body is for. `undefined` where the route expects no object under the wrapper. */
export function wrappedMembers(name: string | undefined, members: Members, body: Dictionary): Members | undefined {
  const member = name === undefined ? undefined : members.get(name);
  if (!member || (!member.holds && member.text.type)) return undefined;
  const { keys, classOf, plans } = member;
  const type = !keys && classOf?.(body);
  return type ? membersOf(type, plans) : new Map(keys?.map((key) => [key, keptMember(plans)]));
}

/** A body without the wrapper. The DTO inside may itself have a property of the wrapper's name. */
export function isFlat(body: Dictionary, name: string, inner: Members): boolean {
  if (!Object.hasOwn(body, name)) return true;
  const value = body[name];
  return inner.has(name) && !isObject(value) && !(typeof value === 'string' && value.startsWith('{'));
}

/** The keys that the outer object does not declare go under `name`. One that both declare goes to both. */
export function wrap(body: Dictionary, name: string, inner: Members, isOuter: (key: string) => boolean) {
  const entries = Object.entries(body);
  return Object.fromEntries<unknown>([
    ...entries.filter(([key]) => isOuter(key)),
    [name, Object.fromEntries(entries.filter(([key]) => !isOuter(key) || inner.has(key)))],
  ]);
}
