import type { FactoryProvider, ModuleMetadata, Type } from '@nestjs/common';
import type { ErrorDescription } from '../errors/description.js';
import type { Status } from '../errors/statuses.js';
import type { DefaultFormat } from '../formats/media-types.js';
import type { ExceptionsApp, ExceptionsAppFunction } from '../handling/exceptions-app.js';
import type { Reporter, ReporterFunction } from '../handling/reporters.js';
import type { UnpermittedParamsMode } from '../hints/unpermitted-params.decorator.js';
import type { PlatformRequest } from '../platform/exchange.js';
import type { Class } from '../support/classes.js';

/** Describes the errors that it knows, and returns `undefined` for all others. */
export type ErrorMapper = (error: unknown) => ErrorDescription | undefined;

/** With `expose`, the error's `message` is the detail. */
export type RescueDescription = ErrorDescription & { expose?: boolean };

export type RescueResponse = Status | RescueDescription;

export type RescueResponses =
  Readonly<Record<string, RescueResponse>> | readonly (readonly [Class | string, RescueResponse])[];

export interface ValidationOptions {
  /** Default 422. */
  status?: Status;
  /** Default 100. */
  maxErrors?: number;
  /** Default 64. */
  maxDepth?: number;
  /** class-validator's groups. */
  groups?: readonly string[];
  /** Default true. With `false`, the keys that a DTO does not declare reach the handler. */
  whitelist?: boolean;
  /** Default true: a warning at boot lists the parameters that look validated and are not. `raise` stops the boot. */
  audit?: boolean | 'raise';
}

export interface Deprecation {
  since: Date | string;
  sunset?: Date | string;
  /** The URL of a page about the deprecation. */
  link?: string;
}

export interface VersioningOptions {
  /** Default `Api-Version`. */
  header?: string;
  /** The version of a request without the header. Default 1. */
  default?: number;
  /** Versions above it are refused. */
  latest?: number;
  deprecated?: Readonly<Record<number, Deprecation>>;
}

export interface I18nOptions {
  locales?: readonly string[];
  /** Default `en` where `locales` has it, else the first of them. */
  defaultLocale?: string;
  /** A folder of `<locale>.yml` or `.json` files in Rails' layout. */
  path?: string;
  /** Asked before `Accept-Language`. */
  resolve?: (request: PlatformRequest) => string | null | undefined;
}

export interface ErrorsOptions {
  /** Asked first, in order. */
  mappers?: readonly ErrorMapper[];
  /** The answer for each error class. The nearest ancestor wins. */
  rescueResponses?: RescueResponses;
  /** Default false. `true` leaves every error to Nest, except on routes with `@NativeErrors(false)`. */
  nativeErrors?: boolean;
  validation?: boolean | ValidationOptions;
  /** What happens to keys that a DTO does not declare, besides being removed. Default `hint`. */
  unpermittedParams?: UnpermittedParamsMode;
  versioning?: VersioningOptions;
  /** Has the last word on each error response. */
  exceptionsApp?: ExceptionsAppFunction | Type<ExceptionsApp> | ExceptionsApp;
  /** A folder of static pages such as `404.html`. */
  publicPath?: string;
  /** Default `json`. */
  defaultFormat?: DefaultFormat;
  /** Shows stacks and source to the client. Default `NODE_ENV === 'development'`. */
  debug?: boolean | ((request: PlatformRequest) => boolean);
  /** `api` adds `meta.debug` to the usual body; `default` answers with the debug page. Default `api`. */
  debugFormat?: 'api' | 'default';
  i18n?: I18nOptions;
  /** Told of each 5xx. */
  reporters?: readonly (ReporterFunction | Type<Reporter> | Reporter)[];
  /** Default true: one `debug` line for each 4xx and each rescued error. */
  logClientErrors?: boolean;
  /** Default `{ header: 'X-Request-Id' }`. */
  requestId?: boolean | { header?: string };
}

export interface ErrorsAsyncOptions extends Pick<ModuleMetadata, 'imports'> {
  inject?: FactoryProvider['inject'];
  useFactory: FactoryProvider<ErrorsOptions>['useFactory'];
}
