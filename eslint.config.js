import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import { fileURLToPath } from 'node:url';
import typescript from 'typescript-eslint';
import { floorsRule } from './scripts/floors-rule.js';

// The folders of src/, top floor first. Each imports only from the rows below its own. See docs/architecture.md.
const FLOORS = [
  // Entry points
  ['index.ts', 'database', 'swagger', 'graphql', 'microservices', 'websockets'],
  ['module', 'transports'],
  // The way of a request and the way of an error
  ['ways'],
  // Features
  ['classification'],
  ['validation', 'caching', 'conditional', 'debug', 'exceptions-app'],
  ['hints'],
  ['filters', 'formats', 'reporting', 'rescue', 'upstream', 'versioning'],
  // The outside
  ['routing'],
  ['platform'],
  ['nest'],
  // Values
  ['errors'],
  ['i18n'],
  // Support
  ['support'],
];

// The same, inside src/validation/.
const VALIDATION_FLOORS = [
  ['dto-validator.ts', 'boot'],
  ['parameters'],
  ['pipes'],
  ['reading', 'mapper', 'schemas'],
  ['engine'],
  ['validation.options.ts'],
  ['plans'],
  ['values'],
];

export default defineConfig(
  { ignores: ['**/dist/', '**/coverage/'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }] },
  },
  {
    files: ['src/**/*.{ts,cts}'],
    extends: [typescript.configs.recommendedTypeCheckedOnly],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
  },
  {
    files: ['src/**/*.{ts,cts,mts,js,cjs,mjs}'],
    plugins: { local: { rules: { floors: floorsRule } } },
    rules: {
      'local/floors': [
        'error',
        {
          root: fileURLToPath(new URL('src', import.meta.url)),
          floors: FLOORS,
          inner: { validation: VALIDATION_FLOORS },
          nestFolder: 'nest',
        },
      ],
    },
  },
);
