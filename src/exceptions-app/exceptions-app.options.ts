import type { Type } from '@nestjs/common';
import { aFolder, callableAs } from '../support/option-checks.js';
import type { OptionGroup } from '../support/option-group.js';
import type { ExceptionsApp, ExceptionsAppFunction } from './exceptions-app.js';
import { PublicExceptionsApp } from './public-exceptions-app.js';
import { StaticPages } from './static-pages.js';

export interface ExceptionsAppOptions {
  /** Has the last word on each error response. */
  exceptionsApp?: ExceptionsAppFunction | Type<ExceptionsApp> | ExceptionsApp;
  /** A folder of static pages such as `404.html`. */
  publicPath?: string;
}

export interface ExceptionsAppSettings {
  app: NonNullable<ExceptionsAppOptions['exceptionsApp']>;
  pages: StaticPages;
}

export const EXCEPTIONS_APP_OPTIONS: OptionGroup<ExceptionsAppOptions, ExceptionsAppSettings> = {
  checks: { exceptionsApp: callableAs('call'), publicPath: aFolder },
  toSettings: ({ exceptionsApp = PublicExceptionsApp, publicPath }) => ({
    app: exceptionsApp,
    pages: new StaticPages(publicPath),
  }),
};
