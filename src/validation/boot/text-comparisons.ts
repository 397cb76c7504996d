import type { ApplicationConfig } from '@nestjs/core';
import { enhancersOf, globalEnhancers } from '../../nest/enhancers.js';
import { lineage } from '../../support/classes.js';
import { logger } from '../../support/logger.js';
import { isObject } from '../../support/objects.js';
import type { DeclaredParameter } from '../parameters/declared-pipes.js';
import { targetAmong } from '../parameters/parameter-pipes.js';
import type { Field } from '../plans/field.js';
import type { ValidationSettings } from '../validation.options.js';

// Guards and interceptors see a form as JSON would have it. One that was written for the form's text, as in
// `body.admin === 'true'`, would silently decide otherwise. Only its source can tell, so this is a guess.

const COMPARISONS = [
  {
    isIn: (source: string) => /[=!]== ?(['"])(?:true|on)\1/.test(source) && !/[=!]== ?true\b|typeof /.test(source),
    concerns: ({ text, isTransformed, hasScalarType }: Field) =>
      text.type === 'boolean' && !isTransformed && !hasScalarType,
    change: "compares a body's field with 'true' or 'on', but a form's boolean now reaches it as true",
  },
  {
    isIn: (source: string) => /=== ?(?:''|"")\W[^;]{0,60}\bnull\b/.test(source),
    concerns: ({ takesNoEmptyText }: Field) => takesNoEmptyText,
    change: "makes null of an empty text, but a form's empty field is now absent unless it is a string",
  },
];

export function warnOfTextComparisons(
  parameters: readonly DeclaredParameter[],
  config: ApplicationConfig,
  { audit, spellings, plans }: ValidationSettings,
): void {
  if (!audit || spellings === 'usual') return;
  const globals = globalEnhancers(config);
  const found = new Map<object, typeof COMPARISONS>();
  const lines = new Set<string>();
  for (const { route, parameter, pipes } of parameters) {
    for (const enhancer of [...globals, ...enhancersOf(route.controller.type), ...enhancersOf(route.handler)]) {
      if (!found.has(enhancer)) found.set(enhancer, comparisonsIn(enhancer));
      const target = found.get(enhancer)!.length > 0 && targetAmong(parameter, pipes);
      const fields = target && target.source === 'body' && target.type ? plans.of(target.type).fields : [];
      for (const { concerns, change } of found.get(enhancer)!)
        if (fields.some(concerns)) lines.add(`  - ${classOf(enhancer)?.name ?? `one on ${route.name}`} ${change}.`);
    }
  }
  if (lines.size === 0) return;
  const cure =
    "Have it expect the value, or read asSent(request).body. The option validation: { spellings: 'usual' } keeps the text.";
  logger.warn(['These guards and interceptors seem to be written for the text of a form.', ...lines, cure].join('\n'));
}

function comparisonsIn(enhancer: object): typeof COMPARISONS {
  const ownMethods = isObject(enhancer) ? Object.values(enhancer).filter((member) => typeof member === 'function') : [];
  const source = [...lineage(classOf(enhancer)), ...ownMethods].join('\n');
  return /\bbody\b/.test(source) && !source.includes('asSent') ? COMPARISONS.filter(({ isIn }) => isIn(source)) : [];
}

function classOf(enhancer: object): { name: string } | undefined {
  return typeof enhancer === 'function' ? enhancer : enhancer.constructor === Object ? undefined : enhancer.constructor;
}
