// CommonJS in both builds: every runtime and bundler can `require` JSON.
/* eslint-disable @typescript-eslint/no-require-imports */

/** `undefined` where the manifest is out of reach, as in some bundles. */
function nestVersion(): string | undefined {
  try {
    return (require('@nestjs/core/package.json') as { version: string }).version;
  } catch {
    return undefined;
  }
}

export = nestVersion;
