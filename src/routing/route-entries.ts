import { phraseOf, type ErrorEntry } from '../errors/entry.js';
import type { Failure } from '../errors/failure.js';
import type { Route } from './route.js';

// Some entries are made where the route is not known, though only the route knows the client's name for their field.

type Remake = (route: Route) => ErrorEntry | undefined;

// On the phrase, which an entry's copies share. A brand, because a process may hold both builds.
const REMAKE = Symbol.for('nestjs-rescue.remake');

/** Says what a new entry becomes on a route. */
export function dependingOnRoute(entry: ErrorEntry, remake: Remake): ErrorEntry {
  Reflect.set(phraseOf(entry)!, REMAKE, { pointer: entry.pointer, remake });
  return entry;
}

export function onRoute(failure: Failure, route: Route | undefined): Failure {
  if (!route || !failure.entries.some(remakeOf)) return failure;
  const entries = failure.entries.map((entry) => {
    const remade = remakeOf(entry)?.(route);
    // The app's own mapper may have given it another status, code or `meta`.
    return remade ? Object.assign(remade, { ...entry, pointer: remade.pointer, detail: remade.detail }) : entry;
  });
  return { ...failure, entries };
}

/** A pointer that the app has changed stays. */
function remakeOf(entry: ErrorEntry): Remake | undefined {
  const noted = (phraseOf(entry) as { [REMAKE]?: { pointer: string; remake: Remake } } | undefined)?.[REMAKE];
  return noted?.pointer === entry.pointer ? noted.remake : undefined;
}
