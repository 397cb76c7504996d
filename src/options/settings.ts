import { StaticPages } from '../formats/static-pages.js';
import { Languages } from '../i18n/languages.js';
import { validationSettings } from '../validation/validation-settings.js';
import { checkOptions } from './check-options.js';
import type { ErrorsOptions } from './errors-options.js';

export const SETTINGS = Symbol.for('nestjs-rescue.settings');

/** One app's options, checked, with their defaults filled in and their files read. */
export type Settings = ReturnType<typeof toSettings>;

export function toSettings(options: ErrorsOptions = {}) {
  checkOptions(options);
  const { validation = true, versioning = {}, requestId = true } = options;
  return {
    mappers: options.mappers ?? [],
    rescueResponses: options.rescueResponses ?? {},
    nativeErrors: options.nativeErrors ?? false,
    validates: validation !== false,
    validation: validationSettings(typeof validation === 'object' ? validation : {}),
    unpermittedParams: options.unpermittedParams ?? 'hint',
    versioning: { ...versioning, header: versioning.header ?? 'Api-Version', default: versioning.default ?? 1 },
    exceptionsApp: options.exceptionsApp,
    pages: new StaticPages(options.publicPath),
    defaultFormat: options.defaultFormat ?? 'json',
    debug: options.debug ?? process.env.NODE_ENV === 'development',
    debugFormat: options.debugFormat ?? 'api',
    languages: new Languages(options.i18n),
    reporters: options.reporters ?? [],
    logClientErrors: options.logClientErrors ?? true,
    requestIdHeader:
      requestId === false ? undefined : ((requestId === true ? undefined : requestId.header) ?? 'X-Request-Id'),
  };
}
