import type { ApplicationConfig, ModulesContainer } from '@nestjs/core';
import type { Classifier } from '../classification/classifier.js';
import type { Reporting } from '../reporting/reporting.js';
import type { Settings } from './settings.js';

/** What a transport may know of its app. */
export interface TransportApp {
  settings: Settings;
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
