import { createHash } from 'node:crypto';
import { fingerprint } from './fingerprint.js';

/** @param variant What tells the representations of one state apart: the API version and the format. */
export function weakTag(state: unknown, variant: unknown[]): string {
  return `W/"${digest([state, ...variant], 27)}"`;
}

/** State and variant are digested apart, so that a write can accept the tag of any representation of the state. */
export function strongTag(state: unknown, variant: unknown[]): string {
  return `${statePrefix(state)}${digest(variant, 8)}"`;
}

/** What each strong tag of a state starts with. */
export function statePrefix(state: unknown): string {
  return `"${digest([state], 27)}.`;
}

/** The members of `If-Match` or `If-None-Match`. Our own tags have no comma. */
export function listedTags(header: string): string[] {
  return header.split(',').map((tag) => tag.trim());
}

function digest(value: unknown, length: number): string {
  return createHash('sha256').update(fingerprint(value)).digest('base64url').slice(0, length);
}
