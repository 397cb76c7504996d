// An ESLint rule: a file of the source imports only from its own folder and from the floors below it, and
// no file that it imports leads back to it.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';

const OWN_PACKAGE = /^nestjs-rescue(?:\/|$)/;
const DEEP_NEST_PATH = /^@nestjs\/[^/]+\/./;

export const floorsRule = {
  meta: {
    type: 'problem',
    schema: [
      {
        type: 'object',
        properties: {
          root: { type: 'string' },
          floors: { type: 'array', items: { type: 'array', items: { type: 'string' } } },
          inner: { type: 'object' },
          nestFolder: { type: 'string' },
        },
        required: ['root', 'floors', 'nestFolder'],
      },
    ],
    messages: {
      unlisted: '"{{name}}" is on no floor. Add it to FLOORS in eslint.config.js.',
      notBelow: '"{{from}}" may not import "{{to}}", which is not on a lower floor.',
      circle: 'These files import each other in a circle: {{files}}.',
      deepNestPath: 'Only "{{nestFolder}}" may import a deep path of Nest.',
    },
  },

  create(context) {
    const [{ root, floors, inner = {}, nestFolder }] = context.options;
    const partsOf = (path) => relative(root, path).replace(/\.js$/, '.ts').split(sep);
    const depthOf = (name, table) => table.findIndex((floor) => floor.includes(name));
    const [from, fromInner] = partsOf(context.filename);

    function check(node) {
      const path = node?.value ?? node?.quasis?.[0].value.cooked;
      if (typeof path !== 'string') return;
      if (DEEP_NEST_PATH.test(path) && from !== nestFolder)
        context.report({ node, messageId: 'deepNestPath', data: { nestFolder } });
      if (!path.startsWith('.') && !OWN_PACKAGE.test(path)) return;

      const target = OWN_PACKAGE.test(path) ? resolve(root, 'index.ts') : sourceAt(context.filename, path);
      const [to, toInner] = partsOf(target);
      const [table, data] = to === from ? [inner[from], { from: fromInner, to: toInner }] : [floors, { from, to }];
      if (table && data.to !== data.from && depthOf(data.to, table) <= depthOf(data.from, table))
        return context.report({ node, messageId: 'notBelow', data });
      // The floors rule out every other circle.
      const circle = to === from && wayBack(target, resolve(context.filename), new Set());
      if (circle)
        context.report({
          node,
          messageId: 'circle',
          data: { files: circle.map((file) => relative(root, file)).join(', ') },
        });
    }

    return {
      Program(node) {
        const name = depthOf(from, floors) < 0 ? from : inner[from] && depthOf(fromInner, inner[from]) < 0 && fromInner;
        if (name) context.report({ node, messageId: 'unlisted', data: { name } });
      },
      'ImportDeclaration, ExportNamedDeclaration, ExportAllDeclaration, ImportExpression, TSImportType': (node) =>
        check(node.source),
      TSExternalModuleReference: (node) => check(node.expression),
      'TSModuleDeclaration[kind="module"]': (node) => check(node.id),
      'CallExpression[callee.name="require"]': (node) => check(node.arguments[0]),
    };
  },
};

function sourceAt(importer, path) {
  return resolve(dirname(importer), path).replace(/js$/, 'ts');
}

/** The files through which the imports of `file` lead to `start`. */
function wayBack(file, start, seen) {
  if (file === start) return [file];
  if (seen.has(file)) return undefined;
  seen.add(file);
  for (const next of importsOf(file)) {
    const way = wayBack(next, start, seen);
    if (way) return [file, ...way];
  }
}

const imports = new Map();

function importsOf(file) {
  if (!imports.has(file)) {
    const source = existsSync(file) ? readFileSync(file, 'utf8') : '';
    imports.set(
      file,
      [...source.matchAll(/(?:from|import) '(\.[^']+)'/g)].map(([, path]) => sourceAt(file, path)),
    );
  }
  return imports.get(file);
}
