import type { AbstractHttpAdapter } from '@nestjs/core';
import nestVersion from '../nest/version.cjs';
import { ExpressPlatform } from './express.platform.js';
import { FastifyPlatform } from './fastify.platform.js';
import { NodePlatform } from './node.platform.js';
import type { Platform } from './platform.js';

/** By the `getType()` of Nest's adapter, each with the releases of Nest that it is supported on. */
const PLATFORMS = new Map<string, [new (adapter: AbstractHttpAdapter) => Platform, RegExp]>([
  ['express', [ExpressPlatform, /^(?:10\.4|11|12)\./]],
  ['fastify', [FastifyPlatform, /^(?:11|12)\./]],
  ['node', [NodePlatform, /^12\./]],
]);

const SUPPORTED =
  'Nest 12 on Express, Fastify and @nestjs/platform-node, Nest 11 on Express and Fastify, and Nest 10.4 on Express';

export function platformOf(adapter: AbstractHttpAdapter): Platform {
  const type = adapter.getType();
  const version = nestVersion();
  const [PlatformClass, releases] = PLATFORMS.get(type) ?? [];
  if (PlatformClass && (version === undefined || releases?.test(version))) return new PlatformClass(adapter);
  const nest = version === undefined ? '' : ` of Nest ${version}`;
  throw new Error(`nestjs-rescue does not run on the "${type}" adapter${nest}. It supports ${SUPPORTED}.`);
}
