import type { ApplicationConfig, ModulesContainer } from '@nestjs/core';
import type { Classifier } from '../classification/classifier.js';
import type { DocsUrl } from '../errors/docs-links.js';
import type { NativeErrorsSettings } from '../filters/native-errors.options.js';
import type { Localization } from '../formats/localization.js';
import type { HintsOptions } from '../hints/hints.options.js';
import type { Reporting } from '../reporting/reporting.js';
import type { RequestIds } from '../reporting/request-ids.js';
import type { ValidationSettings } from '../validation/validation.options.js';

/** What a transport may know of its app. */
export interface TransportApp {
  settings: {
    validation: ValidationSettings;
    hints: Required<HintsOptions>;
    nativeErrors: NativeErrorsSettings;
    localization: Localization;
    requestIds: RequestIds | undefined;
    formats: { docsUrl?: DocsUrl };
  };
  modules: ModulesContainer;
  config: ApplicationConfig;
  classifier: Classifier;
  reporting: Reporting;
}

/** The later steps of Nest's boot at which a transport has something to do. */
export interface BootSteps {
  /** All providers exist, and no `onModuleInit` has run. Only an app with an HTTP server has this step. */
  beforeInit?(): void;
  /** Every `onModuleInit` has run. */
  afterInit?(): void;
}
