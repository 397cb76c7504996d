import { statusTitle } from '../../support/statuses.js';
import { oneLine, toJson } from '../../support/text.js';
import type { DebugInfo, ErrorContext } from '../error-context.js';

export function renderText({ status, errors, meta }: ErrorContext): string {
  const lines = [
    `${status} ${statusTitle(status)}`,
    ...errors.map(({ detail, link }) => (link ? `${detail} (${link})` : detail)),
    ...(meta.debug ? debugLines(meta.debug) : []),
  ];
  return lines.map((line) => `${oneLine(line)}\n`).join('');
}

function debugLines({ exception, message, properties, traces, causes }: DebugInfo): string[] {
  const frames = (trace: string[]) => trace.map((frame) => `    at ${frame}`);
  return [
    '',
    `${exception}: ${message}`,
    ...propertyLines(properties),
    ...frames([...traces.application, ...traces.framework]),
    ...causes.flatMap((cause) => [
      `Caused by ${cause.exception}: ${cause.message}`,
      ...propertyLines(cause.properties),
      ...frames(cause.traces.application),
    ]),
  ];
}

function propertyLines(properties: DebugInfo['properties'] = {}): string[] {
  return Object.entries(properties).map(
    ([name, value]) => `  ${name}: ${typeof value === 'string' ? value : toJson(value)}`,
  );
}
