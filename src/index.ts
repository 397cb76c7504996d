export { ErrorsModule, type ErrorsAsyncOptions } from './module/errors.module.js';
export type { ErrorsOptions } from './ways/settings.js';
export type { ErrorsTransport } from './ways/transports.options.js';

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
export type { ErrorDescription, ErrorMapper, RescueResponse } from './errors/description.js';
export type { ErrorEntry, ErrorLocation } from './errors/entry.js';
export { loadErrors } from './errors/load-errors.js';
export type { Status } from './support/statuses.js';

export type { ValidationOptions } from './validation/validation.options.js';
export { DtoValidator, type CheckOptions, type CheckResult } from './validation/dto-validator.js';
export { asSent } from './platform/sent-input.js';
export { arrayOf, asDto, oneOf, type DtoOptions, type DtoPipe } from './validation/pipes/dto.pipe.js';
export { HeaderDto } from './validation/pipes/header-dto.decorator.js';
export { RecordOf } from './validation/plans/record-of.decorator.js';
export { WrapParameters } from './validation/reading/wrap-parameters.js';
export { requestOf } from './validation/engine/request-of.js';
export { UnpermittedParamsInterceptor } from './hints/unpermitted-params.interceptor.js';
export { ErrorsMapper } from './validation/mapper/errors-mapper.js';
export { UnpermittedParams, type UnpermittedParamsMode } from './hints/unpermitted-params.decorator.js';

export { Rescuable } from './rescue/rescuable.decorator.js';
export type { RescueContext } from './rescue/rescue-context.js';
export { Rescue } from './rescue/rescue.decorator.js';

export type { RescueResponses } from './classification/classification.options.js';
export { upstreamErrors, type UpstreamErrorsOptions } from './upstream/upstream-errors.js';
export { ErrorsFilter } from './filters/errors.filter.js';
export { NativeErrors } from './filters/native-errors.decorator.js';
export { ErrorReporter, type HandleOptions, type ReportOptions } from './reporting/error-reporter.js';
export type { ErrorMessage } from './reporting/incident.js';
export type { ReportContext, Reporter, Severity } from './reporting/reporters.js';

export { ErrorRoute } from './exceptions-app/error-routes.js';
export { EXCEPTIONS_APP, PASS, type ExceptionsApp, type ExceptionsAppResult } from './exceptions-app/exceptions-app.js';
export { PublicExceptionsApp } from './exceptions-app/public-exceptions-app.js';

export type { ErrorContext, ErrorMeta, ErrorResponse } from './formats/error-context.js';
export type { ErrorFormat } from './formats/media-types.js';
export { RespondTo, ResponseFormat, type RespondToOptions } from './formats/respond-to.decorator.js';

export { variantOf } from './caching/variant.js';
export { Conditional, type ConditionalGet, type Validators } from './conditional/conditional-get.js';
export type { I18nOptions } from './formats/localization.options.js';
export { ApiVersion } from './versioning/api-version.decorator.js';
export type { Deprecation, VersioningOptions } from './versioning/versioning.options.js';
