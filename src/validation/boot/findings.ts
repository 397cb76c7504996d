import { groupBy } from '../../support/objects.js';

export type Finding = [cause: string, place: string];

/** Each cause once, with its places below it. */
export function listed(title: string, findings: Finding[]): string {
  const lines = [...groupBy(findings, ([cause]) => [cause])].flatMap(([cause, all]) => [
    cause,
    ...new Set(all.map(([, place]) => `  - ${place}`)),
  ]);
  return [title, ...lines].join('\n');
}
