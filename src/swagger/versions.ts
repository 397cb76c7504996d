import type { RouteTable } from '../routing/route-table.js';
import type { Dictionary } from '../support/objects.js';
import { firstVersion, lastVersion } from '../versioning/route-versions.js';
import { VersionHeader } from '../versioning/version-header.js';
import type { VersioningSettings } from '../versioning/versioning.options.js';
import type { Answer } from './errors/answers.js';
import type { Refusals } from './errors/refusals.js';

const MAX_COUNTED_VERSION = 50;

/** From 1 to the highest. Versions that are dates, such as 20260101, are not counted through. */
export function versionsOf(routes: RouteTable, versioning: VersioningSettings): number[] {
  const { latest = Infinity, deprecated = {}, names = {} } = versioning;
  const named = [
    versioning.default,
    versioning.latest ?? 0,
    ...Object.keys(deprecated).map(Number),
    ...Object.values(names),
    ...routes.all.map(firstVersion),
    ...routes.all.map(lastVersion).filter(Number.isFinite),
  ].filter((version) => version > 0 && version <= latest);
  const highest = Math.max(...named);
  return highest > MAX_COUNTED_VERSION ? [...new Set(named)] : Array.from({ length: highest }, (_, index) => index + 1);
}

/** What a version-aware route can answer about the header. */
export function versionAnswers(version: number, refusals: Refusals): Answer[] {
  const { versioning } = refusals.settings;
  const header = new VersionHeader(versioning);
  // Also before the sunset, as clients are generated ahead of it.
  const retires = versioning.enforceSunset && versioning.deprecated?.[version]?.sunset;
  return [
    refusals.answer(header.invalid()),
    ...(retires ? [refusals.answer(header.retired(version))] : []),
    ...(versioning.latest === undefined ? [] : [refusals.coded(400, 'unsupported_api_version')]),
  ];
}

/** Gives a version-aware operation its header, and marks it as deprecated with its version. */
export function withVersion(operation: Dictionary, version: number, versioning: VersioningSettings): Dictionary {
  const isVersionHeader = (parameter: Dictionary) =>
    parameter.in === 'header' && String(parameter.name).toLowerCase() === versioning.header.toLowerCase();
  const names = Object.entries(versioning.names ?? {}).flatMap(([name, named]) => (named === version ? name : []));
  const fallback = versioning.resolve
    ? `the server picks the version, by default ${versioning.default}`
    : `the version is ${versioning.default}`;
  const own = {
    name: versioning.header,
    in: 'header',
    description: `Without it, ${fallback}.`,
    required: version !== versioning.default && !versioning.resolve,
    schema: { type: 'string', enum: [String(version), ...names], default: String(version) },
  };
  const others = (operation.parameters as Dictionary[]).filter((parameter) => !isVersionHeader(parameter));
  return { ...operation, parameters: [...others, own], ...(versioning.deprecated?.[version] && { deprecated: true }) };
}
