import {
  Inject,
  Module,
  type DynamicModule,
  type FactoryProvider,
  type ModuleMetadata,
  type NestModule,
  type OnApplicationBootstrap,
  type OnModuleInit,
} from '@nestjs/common';
import { ApplicationConfig, HttpAdapterHost, ModuleRef, ModulesContainer } from '@nestjs/core';
import { EXCEPTIONS_APP, type ExceptionsApp } from '../exceptions-app/exceptions-app.js';
import { PUBLIC_SETTINGS } from '../exceptions-app/public-exceptions-app.js';
import { ErrorsFilter, FAIL } from '../filters/errors.filter.js';
import { declaresExtensions } from '../formats/extensions/route-extensions.js';
import { checkNest } from '../nest/boot-checks.js';
import { toCallable } from '../nest/callable.js';
import { Container } from '../nest/container.js';
import { beforeScopedControllers } from '../nest/scoped-handlers.js';
import type { Fail } from '../platform/platform.js';
import { reserveUrlRewriting } from '../platform/url-rewriting.js';
import { ErrorReporter, REPORT_TARGET, type ReportTarget } from '../reporting/error-reporter.js';
import { reportingFor, type Reporting } from '../reporting/reporting.js';
import { checkRescuers } from '../rescue/check-rescuers.js';
import { noteScopedController } from '../routing/current-route.js';
import { logger } from '../support/logger.js';
import { DtoValidator, dtoValidatorFor } from '../validation/dto-validator.js';
import { classifierFor, publicSettingsFor } from '../ways/features.js';
import { SETTINGS, toSettings, type ErrorsOptions, type Settings } from '../ways/settings.js';
import type { BootSteps } from '../ways/transport.js';
import { HttpLayer } from './http-layer.js';

export interface ErrorsAsyncOptions extends Pick<ModuleMetadata, 'imports'> {
  inject?: FactoryProvider['inject'];
  useFactory: FactoryProvider<ErrorsOptions>['useFactory'];
}

const OPTIONS = Symbol('nestjs-rescue.options');

// Nest 10 merges imports that serialize alike, and would drop the second one's options without a word.
const IMPORT_NUMBER = Symbol('nestjs-rescue.import-number');
let importCount = 0;

const layers = new WeakMap<ApplicationConfig, HttpLayer>();
/** That of the import whose options apply. */
const reportings = new WeakMap<ApplicationConfig, Reporting>();

const PROVIDERS: FactoryProvider[] = [
  {
    provide: SETTINGS,
    inject: [OPTIONS, Container],
    useFactory(options: ErrorsOptions, container: Container) {
      const settings = toSettings(options);
      settings.validation.providerOf = (type) => container.singleton(type);
      return settings;
    },
  },
  {
    provide: DtoValidator,
    inject: [SETTINGS],
    useFactory: ({ validation, hints, localization }: Settings) =>
      dtoValidatorFor({ validation, mode: hints.unpermittedParams, languages: localization.languages }),
  },
  { provide: PUBLIC_SETTINGS, inject: [SETTINGS], useFactory: publicSettingsFor },
  {
    provide: Container,
    inject: [ModulesContainer, ModuleRef],
    useFactory: (modules: ModulesContainer, moduleRef: ModuleRef) => new Container(modules, moduleRef),
  },
  {
    provide: EXCEPTIONS_APP,
    inject: [SETTINGS, Container],
    useFactory: ({ exceptionsApp }: Settings, container: Container) =>
      toCallable<ExceptionsApp>(exceptionsApp.app, 'call', container),
  },
  {
    provide: FAIL,
    inject: [ApplicationConfig],
    useFactory:
      (config: ApplicationConfig): Fail =>
      (error, exchange) =>
        layers.get(config)?.fail(error, exchange),
  },
  {
    provide: REPORT_TARGET,
    inject: [SETTINGS, Container, ApplicationConfig],
    useFactory: (settings: Settings, container: Container, config: ApplicationConfig): ReportTarget => {
      const classifier = classifierFor(settings);
      return {
        reporting: () => reportings.get(config) ?? reportingFor(settings.reporting, container),
        statusOf: (error) => classifier.classify(error).status,
      };
    },
  },
];

/** Import it once, in the root module. It needs nothing in main.ts. */
@Module({})
export class ErrorsModule implements NestModule, OnModuleInit, OnApplicationBootstrap {
  static forRoot(options: ErrorsOptions = {}): DynamicModule {
    return ErrorsModule.forRootAsync({ useFactory: () => options });
  }

  static forRootAsync({ imports, inject, useFactory }: ErrorsAsyncOptions): DynamicModule {
    return {
      module: ErrorsModule,
      global: true,
      imports,
      providers: [
        { provide: OPTIONS, inject, useFactory },
        { provide: IMPORT_NUMBER, useValue: ++importCount },
        ...PROVIDERS,
        ErrorsFilter,
        ErrorReporter,
      ],
      exports: [SETTINGS, PUBLIC_SETTINGS, EXCEPTIONS_APP, FAIL, ErrorsFilter, ErrorReporter, DtoValidator],
    };
  }

  private readonly layer?: HttpLayer;
  private readonly reporting?: Reporting;
  private readonly transports: BootSteps[] = [];

  constructor(
    @Inject(SETTINGS) settings: Settings,
    @Inject(Container) private readonly container: Container,
    @Inject(EXCEPTIONS_APP) private readonly exceptionsApp: ExceptionsApp,
    @Inject(HttpAdapterHost) private readonly adapterHost: HttpAdapterHost,
    @Inject(ApplicationConfig) config: ApplicationConfig,
    @Inject(ModulesContainer) modules: ModulesContainer,
  ) {
    if (layers.has(config)) {
      logger.warn('ErrorsModule is imported more than once. Only the options of one import apply.');
      return;
    }
    checkNest();
    const layer = (this.layer = new HttpLayer(settings, config, container));
    layers.set(config, layer);
    reportings.set(config, (this.reporting = reportingFor(settings.reporting, container)));
    beforeScopedControllers(config, noteScopedController);
    if (!layer.isIdle) {
      const app = { settings, modules, config, classifier: classifierFor(settings), reporting: this.reporting };
      this.transports = settings.transports.map((transport) => transport.attach(app));
    }
    // A testing module gets its adapter later, and an application context never.
    let attached: unknown;
    const attach = () => {
      const adapter = adapterHost.httpAdapter;
      if (!adapter || adapter === attached) return;
      attached = adapter;
      layer.attach(adapter);
      if (container.classes().some(({ type }) => declaresExtensions(type))) reserveUrlRewriting(adapter);
    };
    attach();
    (adapterHost as Partial<HttpAdapterHost>).init$?.subscribe(attach);
  }

  async configure(): Promise<void> {
    if (!this.layer) return;
    const appsOwn = this.container.provided<ExceptionsApp>(EXCEPTIONS_APP, ErrorsModule).at(0);
    await this.layer.beforeRoutes(this.adapterHost.httpAdapter, appsOwn ?? this.exceptionsApp);
    for (const transport of this.transports) transport.beforeInit?.();
  }

  async onModuleInit(): Promise<void> {
    if (!this.layer) return;
    checkRescuers(this.container.classes());
    await this.layer.afterRoutes(this.adapterHost.httpAdapter);
    await this.reporting?.start();
  }

  onApplicationBootstrap(): void {
    this.layer?.afterErrorHandlers();
    for (const transport of this.transports) transport.afterInit?.();
  }
}
