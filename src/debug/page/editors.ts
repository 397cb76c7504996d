import { pathToFileURL } from 'node:url';

export type EditorUrl = (file: string, line: number) => string | undefined;

export const EDITORS = {
  vscode: (file, line) => `vscode://file${pathToFileURL(file).pathname}:${line}`,
  cursor: (file, line) => `cursor://file${pathToFileURL(file).pathname}:${line}`,
  idea: (file, line) => `idea://open?file=${encodeURIComponent(file)}&line=${line}`,
} satisfies Record<string, EditorUrl>;
