import type { Path } from '../errors/entry.js';
import { failureOf, statusFailure, type Failure } from '../errors/failure.js';
import { offeredFormats } from '../formats/route-formats.js';
import { hasNativeErrors } from '../native-errors/native-answers.js';
import type { Route } from '../routing/route.js';
import { readMetadata } from '../support/classes.js';
import type { Dictionary } from '../support/objects.js';
import { targetsOf } from '../validation/parameters/targets.js';
import { BLANK, problemDraft, WRONG_TYPE, type Problem } from '../validation/problems.js';
import { VersionHeader } from '../versioning/version-header.js';
import type { Settings } from '../wiring/settings.js';
import { API_ERRORS, PROVISIONAL } from './api-errors.decorator.js';
import { errorResponses, exampleOf, type DocumentedError, type Example } from './error-responses.js';
import type { ComponentNames } from './schemas.js';

/** What all operations of one document share. */
export interface DocumentScope {
  version: number;
  settings: Settings;
  isVersionAware: (route: Route) => boolean;
  names: ComponentNames;
}

/** Adds to Swagger's operation what this module does on its route in one version. */
export function documentOperation(
  operation: Dictionary,
  route: Route,
  { version, settings, isVersionAware, names }: DocumentScope,
): Dictionary {
  const responses = { ...(operation.responses as Record<string, Dictionary>) };
  for (const [status, response] of Object.entries(responses)) if (response[PROVISIONAL]) delete responses[status];
  // Swagger leaves out its default response as soon as a route documents any other.
  if (!Object.keys(responses).some((status) => /^[23]|default/.test(status)))
    responses[route.successStatus] = { description: '' };

  const examples = hasNativeErrors(route, settings.nativeErrors)
    ? []
    : examplesOf(route, isVersionAware(route), settings);
  const generated = errorResponses(examples, settings, (format) => ({
    $ref: `#/components/schemas/${names[format]}`,
  }));
  for (const [status, response] of generated) responses[status] = { ...response, ...responses[status] };

  const documented: Dictionary = { ...operation, responses };
  if (isVersionAware(route))
    documented.parameters = withVersionParameter((operation.parameters ?? []) as Dictionary[], version, settings);
  if (isVersionAware(route) && settings.versioning.deprecated?.[version]) documented.deprecated = true;
  return documented;
}

function examplesOf(route: Route, isVersionAware: boolean, settings: Settings): Example[] {
  const { type } = route.controller;
  const declared = [route.handler, type].flatMap((holder) => readMetadata<DocumentedError[]>(API_ERRORS, holder) ?? []);
  const implied = [
    ...(offeredFormats(route) ? [406] : []),
    ...(isVersionAware ? [new VersionHeader(settings.versioning).invalid()] : []),
    500,
  ];
  const invalid = settings.validation.isOn ? validationFailure(route, settings) : undefined;
  return [
    ...(invalid ? [{ name: 'validation', failure: invalid }] : []),
    ...declared.flatMap((error) => exampleOf(error, settings, type) ?? []),
    ...implied
      .flatMap((error) => exampleOf(error, settings) ?? [])
      .map((example) => ({ ...example, name: example.failure.entries[0].code })),
  ];
}

/** An example about one of the route's own parameters. */
function validationFailure(route: Route, { validation: { status, plans } }: Settings): Failure | undefined {
  const targets = targetsOf(route);
  const target = targets.find(({ source }) => source === 'body') ?? targets.at(0);
  if (!target) return undefined;
  const location = target.source === 'body' ? undefined : target.source;
  const path = target.name ? [target.name] : [];
  const failure = (problem: Problem, ...keys: Path) =>
    failureOf(problemDraft(problem, { status, location, path: [...path, ...keys] }));

  if (target.kind === 'scalar') return failure(WRONG_TYPE[target.text.type ?? 'array']);
  if (target.kind === 'schema') return statusFailure(status);
  const index = target.kind === 'array' ? [0] : [];
  const { fields } = plans.of(target.type);
  const required = fields.find(
    ({ conditions, rules }) => conditions.length === 0 && rules.some(({ meaning }) => meaning?.role === 'type'),
  );
  if (required && !location) return failure(BLANK, ...index, required.name);
  const typed = fields.find(({ text }) => text.type && !text.isList);
  return typed ? failure(WRONG_TYPE[typed.text.type!], ...index, typed.name) : statusFailure(status);
}

function withVersionParameter(parameters: Dictionary[], version: number, { versioning }: Settings): Dictionary[] {
  const isVersionHeader = (parameter: Dictionary) =>
    parameter.in === 'header' && String(parameter.name).toLowerCase() === versioning.header.toLowerCase();
  const own = {
    name: versioning.header,
    in: 'header',
    description: `Without it, the version is ${versioning.default}.`,
    required: version !== versioning.default,
    schema: { type: 'string', enum: [String(version)], default: String(version) },
  };
  return [...parameters.filter((parameter) => !isVersionHeader(parameter)), own];
}
