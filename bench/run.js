// `npm run bench` runs every part, and `npm run bench -- pipe fastify` the named ones.
import { cpus } from 'node:os';
import { boot } from './boot.js';
import { heap } from './heap.js';
import { express, fastify } from './http.js';
import { large } from './large.js';
import { classes, pipe, sizes } from './pipe.js';
import { rows } from './rows.js';
import { shapes } from './shapes.js';
import { transports } from './transports.js';

const PARTS = { pipe, classes, sizes, rows, fastify, express, boot, large, shapes, heap, transports };

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const unknown = names.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) throw new Error(`"${unknown}" is not one of ${Object.keys(PARTS).join(', ')}.`);

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
for (const name of names) await PARTS[name]();
