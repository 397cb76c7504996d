export { ErrorsModule } from './errors.module.js';
export type {
  Deprecation,
  ErrorMapper,
  ErrorsAsyncOptions,
  ErrorsOptions,
  I18nOptions,
  RescueResponse,
  RescueResponses,
  ValidationOptions,
  VersioningOptions,
} from './options/errors-options.js';

export {
  ApplicationError,
  ClientError,
  RecordNotFoundError,
  ValidationFailedError,
  type ApplicationErrorOptions,
} from './errors/application.error.js';
export {
  defineErrors,
  type Catalog,
  type CatalogErrorClass,
  type CatalogErrorOptions,
  type ErrorDefinition,
} from './errors/catalog.js';
export type { ErrorDescription } from './errors/description.js';
export type { ErrorEntry, ErrorLocation } from './errors/entry.js';
export { loadErrors } from './errors/load-errors.js';
export type { Status } from './errors/statuses.js';

export { arrayOf } from './validation/pipes/array-of.js';
export { UnpermittedParamsInterceptor } from './validation/parameters/unpermitted-params.interceptor.js';
export { ErrorsMapper } from './validation/mapper/errors-mapper.js';
export { UnpermittedParams, type UnpermittedParamsMode } from './hints/unpermitted-params.decorator.js';

export { Rescuable } from './rescue/rescuable.decorator.js';
export type { RescueContext } from './rescue/rescue-context.js';
export { Rescue } from './rescue/rescue.decorator.js';

export { ErrorRoute } from './handling/error-routes.js';
export { ErrorsFilter } from './handling/errors.filter.js';
export {
  EXCEPTIONS_APP,
  PASS,
  type ErrorContext,
  type ErrorMeta,
  type ErrorResponse,
  type ExceptionsApp,
  type ExceptionsAppResult,
} from './handling/exceptions-app.js';
export { NativeErrors } from './handling/native-errors.decorator.js';
export { PublicExceptionsApp } from './handling/public-exceptions-app.js';
export type { ReportContext, Reporter } from './handling/reporters.js';

export { Conditional, type ConditionalGet, type Validators } from './conditional/conditional-get.js';
export type { ErrorFormat } from './formats/media-types.js';
export { RespondTo, ResponseFormat } from './formats/respond-to.decorator.js';
export { ApiVersion } from './versioning/api-version.decorator.js';
