import { readFileSync } from 'node:fs';

const manifest = new URL('node_modules/@nestjs/core/package.json', import.meta.url);
const isNest10 = JSON.parse(readFileSync(manifest, 'utf8')).version.startsWith('10.');

export default {
  roots: ['<rootDir>/src', '<rootDir>/test'],
  extensionsToTreatAsEsm: ['.ts'],
  moduleFileExtensions: ['js', 'mjs', 'cjs', 'ts', 'cts', 'json', 'node'],
  moduleNameMapper: {
    '^nestjs-rescue$': '<rootDir>/src/index.ts',
    // Fastify's plugins require() ES module versions of these two, which Jest can load only from Node 24.9.
    // Express 4 needs its own versions.
    ...(!isNest10 && { '^(path-to-regexp|cookie)$': '<rootDir>/node_modules/$1' }),
    '^(\\.{1,2}/.*)\\.cjs$': ['$1.cjs', '$1.cts'],
    '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1.ts'],
  },
  transform: { '\\.c?ts$': ['ts-jest', { useESM: true, tsconfig: 'test/tsconfig.json' }] },
  collectCoverageFrom: ['src/**/*.ts', '!src/{database,swagger}/**'],
  testTimeout: 30_000,
  // Jest would leave one core idle, and a worker slows down with the modules of each file that it has run.
  maxWorkers: '100%',
  workerIdleMemoryLimit: '700MB',
};
