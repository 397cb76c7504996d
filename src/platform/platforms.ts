import type { AbstractHttpAdapter } from '@nestjs/core';
import { ExpressPlatform } from './express.platform.js';
import { FastifyPlatform } from './fastify.platform.js';
import type { Platform } from './platform.js';

/** By the `getType()` of Nest's adapter. */
const PLATFORMS = new Map<string, (adapter: AbstractHttpAdapter) => Platform>([
  ['express', (adapter) => new ExpressPlatform(adapter)],
  ['fastify', (adapter) => new FastifyPlatform(adapter)],
]);

export function platformOf(adapter: AbstractHttpAdapter): Platform {
  const type = adapter.getType();
  const create = PLATFORMS.get(type);
  if (!create) throw new Error(`nestjs-rescue runs on Express and Fastify, not on the "${type}" adapter.`);
  return create(adapter);
}
