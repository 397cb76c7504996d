import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { folder } from '../support/app.js';

/** A folder of files, with subfolders. A content that is an object is written as JSON, which is also YAML. */
export function tree(files: Record<string, string | object>) {
  const root = folder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(
      join(root, name),
      typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content),
    );
  }
  return root;
}

/** `{ 'a.b': 1 }` as `{ a: { b: 1 } }` */
export function nested(texts: Record<string, unknown>) {
  const root = {};
  for (const [key, text] of Object.entries(texts)) {
    const names = key.split('.');
    names.slice(0, -1).reduce((node, name) => (node[name] ??= {}), root)[names.at(-1)] = text;
  }
  return root;
}
