// An ESLint rule: a file of the source imports only from its own folder and from the floors below it.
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
          nestFolder: { type: 'string' },
        },
        required: ['root', 'floors', 'nestFolder'],
      },
    ],
    messages: {
      unlisted: '"{{name}}" is on no floor. Add it to FLOORS in eslint.config.js.',
      notBelow: '"{{from}}" may not import "{{to}}", which is not on a lower floor.',
      deepNestPath: 'Only "{{nestFolder}}" may import a deep path of Nest.',
    },
  },

  create(context) {
    const [{ root, floors, nestFolder }] = context.options;
    const folderOf = (path) => relative(root, path).split(sep)[0].replace(/\.js$/, '.ts');
    const depthOf = (name) => floors.findIndex((floor) => floor.includes(name));
    const from = folderOf(context.filename);

    function check(node) {
      const path = node?.value ?? node?.quasis?.[0].value.cooked;
      if (typeof path !== 'string') return;
      if (DEEP_NEST_PATH.test(path) && from !== nestFolder)
        context.report({ node, messageId: 'deepNestPath', data: { nestFolder } });
      if (!path.startsWith('.') && !OWN_PACKAGE.test(path)) return;

      const to = OWN_PACKAGE.test(path) ? 'index.ts' : folderOf(resolve(dirname(context.filename), path));
      if (to !== from && depthOf(to) <= depthOf(from))
        context.report({ node, messageId: 'notBelow', data: { from, to } });
    }

    return {
      Program(node) {
        if (depthOf(from) < 0) context.report({ node, messageId: 'unlisted', data: { name: from } });
      },
      'ImportDeclaration, ExportNamedDeclaration, ExportAllDeclaration, ImportExpression, TSImportType': (node) =>
        check(node.source),
      TSExternalModuleReference: (node) => check(node.expression),
      'TSModuleDeclaration[kind="module"]': (node) => check(node.id),
      'CallExpression[callee.name="require"]': (node) => check(node.arguments[0]),
    };
  },
};
