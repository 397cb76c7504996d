// CommonJS in both builds: only `require` loads a package synchronously on first use.
/* eslint-disable @typescript-eslint/no-require-imports */
function loadYaml(): typeof import('yaml') {
  return require('yaml') as typeof import('yaml');
}

export = loadYaml;
