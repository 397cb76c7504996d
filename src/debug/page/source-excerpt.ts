import { readFileSync } from 'node:fs';
import { isAbsolute, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

const LINES_AROUND = 6;
const MAX_LINE_LENGTH = 400;

export interface Frame {
  callee: string;
  /** Relative to the working directory, where it lies below it. */
  file: string;
  line?: number;
}

export interface Excerpt {
  firstLine: number;
  lines: string[];
}

export function parseFrame(text: string): Frame {
  const [, callee = '', location = text] = /^(.*?) \((.+)\)$/.exec(text) ?? [];
  const [, file = location, line] = /^(?:async )?(.+):(\d+):\d+$/.exec(location) ?? [];
  const path = file.startsWith('file:///') ? fileURLToPath(file) : file;
  const below = isAbsolute(path) ? relative(process.cwd(), path) : path;
  return { callee, file: below.startsWith('..') ? path : below, line: line ? Number(line) : undefined };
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
