import type { RouteTable } from '../routing/route-table.js';
import type { Route } from '../routing/route.js';
import type { Dictionary } from '../support/objects.js';
import { firstVersion } from '../versioning/route-versions.js';
import { VersionHeader } from '../versioning/version-header.js';
import type { VersioningSettings } from '../versioning/versioning.options.js';
import type { Answer } from './errors/answers.js';
import type { Refusals } from './errors/refusals.js';

const MAX_COUNTED_VERSION = 50;

/** From 1 to the highest. Versions that are dates, such as 20260101, are not counted through. */
export function versionsOf(routes: RouteTable, versioning: VersioningSettings): number[] {
  const { latest = Infinity, deprecated = {} } = versioning;
  const named = [
    versioning.default,
    versioning.latest ?? 0,
    ...Object.keys(deprecated).map(Number),
    ...routes.all.map(firstVersion),
  ].filter((version) => version > 0 && version <= latest);
  const highest = Math.max(...named);
  return highest > MAX_COUNTED_VERSION ? [...new Set(named)] : Array.from({ length: highest }, (_, index) => index + 1);
}

export function serves(route: Route, version: number, routes: RouteTable): boolean {
  const supersedes = (rival: Route) => firstVersion(rival) > firstVersion(route) && firstVersion(rival) <= version;
  return firstVersion(route) <= version && route.paths.some((path) => !routes.at(route.method, path).some(supersedes));
}

/** What a version-aware route can answer about the header. */
export function versionAnswers(version: number, refusals: Refusals): Answer[] {
  const { versioning } = refusals.settings;
  return [
    refusals.answer(new VersionHeader(versioning).invalid()),
    ...(versioning.latest === undefined ? [] : [refusals.coded(400, 'unsupported_api_version')]),
  ];
}

/** Gives a version-aware operation its header, and marks it as deprecated with its version. */
export function withVersion(operation: Dictionary, version: number, versioning: VersioningSettings): Dictionary {
  const isVersionHeader = (parameter: Dictionary) =>
    parameter.in === 'header' && String(parameter.name).toLowerCase() === versioning.header.toLowerCase();
  const own = {
    name: versioning.header,
    in: 'header',
    description: `Without it, the version is ${versioning.default}.`,
    required: version !== versioning.default,
    schema: { type: 'string', enum: [String(version)], default: String(version) },
  };
  const others = (operation.parameters as Dictionary[]).filter((parameter) => !isVersionHeader(parameter));
  return { ...operation, parameters: [...others, own], ...(versioning.deprecated?.[version] && { deprecated: true }) };
}
