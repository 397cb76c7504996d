// Builds dist/esm and dist/cjs. Jest cannot require() Nest 12 or import() from CommonJS, so users need both.
import { execFileSync } from 'node:child_process';
import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { isAbsolute, resolve } from 'node:path';
import { rollup } from 'rollup';

const MODULES = 'dist/modules';
const ENTRIES = [
  'index',
  ...['database', 'swagger', 'graphql', 'microservices', 'websockets'].map((name) => `${name}/index`),
];
// These stay CommonJS in both builds.
const REQUIRERS = ['support/files/lazy-yaml.cjs', 'nest/version.cjs'];

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');

rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, [tsc, '--outDir', MODULES, '--declarationDir', 'dist/esm'], { stdio: 'inherit' });
cpSync('dist/esm', 'dist/cjs', { recursive: true });

// Node takes about a millisecond for each file that it loads, so the modules are joined into a few.
const bundle = await rollup({
  input: Object.fromEntries(ENTRIES.map((entry) => [entry, `${MODULES}/${entry}.js`])),
  external: (id) => REQUIRERS.some((file) => id === resolve(MODULES, file)) || !(id.startsWith('.') || isAbsolute(id)),
  treeshake: false,
  onwarn(warning) {
    // TypeScript's helpers look at the top-level `this`.
    if (warning.code !== 'THIS_IS_UNDEFINED') throw new Error(warning.message);
  },
});
for (const format of ['esm', 'cjs']) {
  await bundle.write({
    format,
    dir: `dist/${format}`,
    chunkFileNames: 'shared-[hash].js',
    // Every app loads the main entry point, so it stays one file, whichever parts the other entry points use.
    manualChunks: { core: [`${MODULES}/index.js`] },
    esModule: true,
    minifyInternalExports: false,
    hoistTransitiveImports: false,
  });
  for (const file of REQUIRERS) cpSync(`${MODULES}/${file}`, `dist/${format}/${file}`);
}
writeFileSync('dist/cjs/package.json', '{ "type": "commonjs" }\n');
rmSync(MODULES, { recursive: true });
