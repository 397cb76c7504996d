import 'reflect-metadata';
import { Module, type ModuleMetadata } from '@nestjs/common';
import { NestFactory, type AbstractHttpAdapter } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { ErrorsModule, type ErrorsOptions } from 'nestjs-rescue';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { inspect } from 'node:util';
import { send, summary } from './http.js';

const nestFolder = dirname(createRequire(import.meta.url).resolve('@nestjs/core'));
export const NEST_VERSION: string = JSON.parse(readFileSync(join(nestFolder, 'package.json'), 'utf8')).version;
export const NEST_MAJOR = parseInt(NEST_VERSION);
/** The oldest supported release of each major version. These have faults of their own that later ones lack. */
export const IS_EARLY_NEST = ['10.4.0', '11.0.10', '12.0.1'].includes(NEST_VERSION);

/** Those that are supported on the installed Nest. */
export const PLATFORMS = { 10: ['express'], 11: ['express', 'fastify'] }[NEST_MAJOR] ?? ['express', 'fastify', 'node'];

const { NodeAdapter } = PLATFORMS.includes('node') ? await import('@nestjs/platform-node') : { NodeAdapter: undefined };
const ADAPTERS = { express: ExpressAdapter, fastify: FastifyAdapter, node: NodeAdapter };

export interface AppSpec extends ModuleMetadata {
  /** `null` leaves `ErrorsModule.forRoot` out. */
  options?: ErrorsOptions | null;
  /** What main.ts would do. */
  setup?: (app, platform: string) => unknown;
  configure?: (consumer) => void;
  adapter?: AbstractHttpAdapter;
  instrument?: { instanceDecorator(instance: unknown): unknown };
}

export const adapterFor = (platform: string) => new ADAPTERS[platform]();

/** A real Nest app on a loopback port, with its log. */
export class TestApp {
  nest;
  port: number;
  logs: string[] = [];
  bootWarnings: string[];

  constructor(readonly platform: string) {}

  async start({ options = {}, imports = [], setup, configure, adapter, instrument, ...metadata }: AppSpec) {
    @Module({ ...metadata, imports: [...(options ? [ErrorsModule.forRoot(options)] : []), ...imports] })
    class AppModule {
      configure(consumer) {
        configure?.(consumer);
      }
    }
    const level =
      (name) =>
      (...parts) => {
        // Nest 10 warns when a busy machine is slow to serialize a module.
        if (parts.includes('ModuleTokenFactory')) return;
        const texts = parts.filter((part) => part !== undefined && part !== 'ErrorsModule');
        this.logs.push([name, ...texts.map((part) => (typeof part === 'string' ? part : inspect(part)))].join(' '));
      };
    const logger = { log() {}, error: level('error'), warn: level('warn'), debug: level('debug') };
    this.nest = await NestFactory.create(AppModule, adapter ?? adapterFor(this.platform), {
      logger,
      abortOnError: false,
      instrument,
    });
    await setup?.(this.nest, this.platform);
    await this.nest.listen(0, '127.0.0.1');
    this.port = this.nest.getHttpServer().address().port;
    this.bootWarnings = this.logs.splice(0);
    return this;
  }

  send(line: string, body?: unknown, headers?) {
    return send(this.port, line, body, headers);
  }

  get(path: string, headers?) {
    return this.send(`GET ${path}`, undefined, headers);
  }

  async errors(line: string, body?: unknown, headers?) {
    return summary(await this.send(line, body, headers));
  }

  logged(level: string) {
    return this.logs.filter((line) => line.startsWith(level));
  }

  async stop() {
    await this.nest?.close();
  }
}

export async function withApp<T>(platform: string, spec: AppSpec, use: (app: TestApp) => T | Promise<T>) {
  const app = new TestApp(platform);
  try {
    return await use(await app.start(spec));
  } finally {
    await app.stop();
  }
}

/** The message that stops an app's boot. */
export function bootError(platform: string, spec: AppSpec): Promise<string> {
  return withApp(platform, spec, () => 'it booted').catch((error) => error.message);
}

const folders: string[] = [];

export function removeFolders() {
  for (const path of folders.splice(0)) rmSync(path, { recursive: true, force: true });
}

export function folder(files: Record<string, string | Buffer> = {}) {
  const path = mkdtempSync(join(tmpdir(), 'nestjs-rescue-'));
  folders.push(path);
  for (const [name, content] of Object.entries(files)) writeFileSync(join(path, name), content);
  return path;
}
