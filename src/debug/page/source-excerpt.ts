import { readFileSync } from 'node:fs';
import type { Frame } from '../frames.js';

const LINES_AROUND = 6;
const MAX_LINE_LENGTH = 400;

export interface Excerpt {
  firstLine: number;
  lines: string[];
}

/** With source maps on, Node has already put the TypeScript file into the frame. */
export function excerptOf({ file, line }: Frame): Excerpt | undefined {
  if (line === undefined || !/\.[cm]?[jt]sx?$/.test(file)) return undefined;
  try {
    const firstLine = Math.max(1, line - LINES_AROUND);
    const all = readFileSync(file, 'utf8').trimEnd().split(/\r?\n/);
    if (line > all.length) return undefined;
    return {
      firstLine,
      lines: all.slice(firstLine - 1, line + LINES_AROUND).map((text) => text.slice(0, MAX_LINE_LENGTH)),
    };
  } catch {
    return undefined;
  }
}
