import { RequestMethod } from '@nestjs/common';
import {
  HOST_METADATA,
  HTTP_CODE_METADATA,
  METHOD_METADATA,
  PARAMTYPES_METADATA,
  PATH_METADATA,
  PIPES_METADATA,
  ROUTE_ARGS_METADATA,
  VERSION_METADATA,
} from '@nestjs/common/constants.js';
import type { ApplicationConfig } from '@nestjs/core';
import { RoutePathFactory } from '@nestjs/core/router/route-path-factory.js';
import { RESPOND_TO, TAKES_FORMAT } from '../formats/respond-to.decorator.js';
import { NATIVE_ERRORS } from '../handling/native-errors.decorator.js';
import { UNPERMITTED_PARAMS, type UnpermittedParamsMode } from '../hints/unpermitted-params.decorator.js';
import type { ControllerRef } from '../platform/nest-container.js';
import type { RouteParameter } from '../platform/nest-parameters.js';
import { readMetadata } from '../support/classes.js';
import { targetOf, type Target } from '../validation/parameters/targets.js';
import { API_VERSION, TAKES_VERSION } from '../versioning/api-version.decorator.js';
import type { Handler } from './route-methods.js';

/** What a route's decorators say, or else its controller's. */
interface RouteOptions {
  hosts: (string | RegExp)[];
  takesVersion: boolean;
  /** Its `@RespondTo` formats. */
  formats?: readonly string[];
  takesFormat: boolean;
  successStatus: number;
  nativeErrors?: boolean;
  unpermittedParams?: UnpermittedParamsMode;
}

/** One route method of one controller. Most of it is read on first use, which keeps the boot of a large app short. */
export class Route {
  /** Its `@ApiVersion(n)`. */
  readonly since?: number;
  /** A route with the same method and path has a version. */
  hasVersionedRival = false;
  #options?: RouteOptions;
  #paths?: string[];
  #targets?: Target[];

  constructor(
    readonly controller: ControllerRef,
    private readonly methodName: string,
    readonly handler: Handler,
    private readonly config: ApplicationConfig,
  ) {
    this.since = this.read(API_VERSION);
  }

  /** `SongsController.list` */
  get name(): string {
    return `${this.controller.type.name}.${this.methodName}`;
  }

  /** `GET`, or `ALL` */
  get method(): string {
    return RequestMethod[this.read<RequestMethod>(METHOD_METADATA)!];
  }

  get isVersionAware(): boolean {
    return this.since !== undefined || this.hasVersionedRival || this.options.takesVersion;
  }

  get options(): RouteOptions {
    const { type } = this.controller;
    return (this.#options ??= {
      hosts: [readMetadata<string | RegExp | (string | RegExp)[]>(HOST_METADATA, type) ?? []].flat(),
      takesVersion: !!readMetadata(TAKES_VERSION, type, this.methodName),
      formats: this.read(RESPOND_TO),
      takesFormat: !!readMetadata(TAKES_FORMAT, type, this.methodName),
      successStatus: readMetadata(HTTP_CODE_METADATA, this.handler) ?? (this.method === 'POST' ? 201 : 200),
      nativeErrors: this.read(NATIVE_ERRORS),
      unpermittedParams: this.read(UNPERMITTED_PARAMS),
    });
  }

  /** Whole patterns, with the global prefix. */
  get paths(): string[] {
    return (this.#paths ??= this.readPaths());
  }

  /** The parameters that the pipe validates or converts. */
  get targets(): Target[] {
    return (this.#targets ??= this.parameters.flatMap((parameter) => targetOf(parameter) ?? []));
  }

  private read<T>(key: string): T | undefined {
    return readMetadata<T>(key, this.handler) ?? readMetadata<T>(key, this.controller.type);
  }

  private readPaths(): string[] {
    const { controller, handler, config } = this;
    const factory = new RoutePathFactory(config);
    const method = this.read<RequestMethod>(METHOD_METADATA);
    const own = (target: object) => [readMetadata<string | string[]>(PATH_METADATA, target) ?? '/'].flat();
    const versioningOptions = config.getVersioning();
    const methodVersion = this.read<string>(VERSION_METADATA) ?? versioningOptions?.defaultVersion;
    const common = { globalPrefix: config.getGlobalPrefix(), modulePath: controller.modulePath, versioningOptions };
    return own(controller.type).flatMap((ctrlPath) =>
      own(handler).flatMap((methodPath) => factory.create({ ...common, methodVersion, ctrlPath, methodPath }, method)),
    );
  }

  /** Its `@UsePipes`, as classes or instances. */
  get pipes(): { ofController: unknown[]; ofRoute: unknown[] } {
    const pipesOf = (holder: object) => readMetadata<unknown[]>(PIPES_METADATA, holder) ?? [];
    return { ofController: pipesOf(this.controller.type), ofRoute: pipesOf(this.handler) };
  }

  /** False in a build without `emitDecoratorMetadata`. */
  get hasParameterTypes(): boolean {
    return !!readMetadata(PARAMTYPES_METADATA, this.controller.type.prototype as object, this.methodName);
  }

  get parameters(): Omit<RouteParameter, 'extractValue'>[] {
    const {
      controller: { type },
      methodName,
    } = this;
    const declared = readMetadata<Record<string, RouteParameter>>(ROUTE_ARGS_METADATA, type, methodName) ?? {};
    const metatypes = readMetadata<unknown[]>(PARAMTYPES_METADATA, type.prototype as object, methodName) ?? [];
    // Keys are "type:index", and a custom decorator's type is no number.
    return Object.entries(declared).map(([key, parameter]) => ({
      ...parameter,
      type: /^\d+:/.test(key) ? parseInt(key) : key,
      metatype: metatypes[parameter.index],
    }));
  }
}
