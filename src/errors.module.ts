import {
  Inject,
  Module,
  type DynamicModule,
  type FactoryProvider,
  type NestModule,
  type OnApplicationBootstrap,
  type OnModuleInit,
} from '@nestjs/common';
import { ApplicationConfig, HttpAdapterHost, ModuleRef, ModulesContainer } from '@nestjs/core';
import { toCallable } from './handling/callable.js';
import { ErrorsFilter, FAIL } from './handling/errors.filter.js';
import { EXCEPTIONS_APP, type ExceptionsApp } from './handling/exceptions-app.js';
import { PublicExceptionsApp } from './handling/public-exceptions-app.js';
import type { Reporter } from './handling/reporters.js';
import { HttpLayer } from './http-layer.js';
import type { ErrorsAsyncOptions, ErrorsOptions } from './options/errors-options.js';
import { SETTINGS, toSettings, type Settings } from './options/settings.js';
import { Container } from './platform/nest-container.js';
import { checkRescuers } from './rescue/check-rescuers.js';
import { logger } from './support/logger.js';

const OPTIONS = Symbol('nestjs-rescue.options');

const layers = new WeakMap<ApplicationConfig, HttpLayer>();

const PROVIDERS: FactoryProvider[] = [
  { provide: SETTINGS, inject: [OPTIONS], useFactory: toSettings },
  {
    provide: Container,
    inject: [ModulesContainer, ModuleRef],
    useFactory: (modules: ModulesContainer, moduleRef: ModuleRef) => new Container(modules, moduleRef),
  },
  {
    provide: EXCEPTIONS_APP,
    inject: [SETTINGS, Container],
    useFactory: ({ exceptionsApp }: Settings, container: Container) =>
      toCallable<ExceptionsApp>(exceptionsApp ?? PublicExceptionsApp, 'call', container),
  },
  {
    provide: FAIL,
    inject: [ApplicationConfig],
    useFactory:
      (config: ApplicationConfig): HttpLayer['fail'] =>
      (error, exchange) =>
        layers.get(config)?.fail(error, exchange),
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
      providers: [{ provide: OPTIONS, inject, useFactory }, ...PROVIDERS, ErrorsFilter],
      exports: [SETTINGS, EXCEPTIONS_APP, FAIL, ErrorsFilter],
    };
  }

  private readonly layer?: HttpLayer;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(Container) private readonly container: Container,
    @Inject(EXCEPTIONS_APP) private readonly exceptionsApp: ExceptionsApp,
    @Inject(HttpAdapterHost) private readonly adapterHost: HttpAdapterHost,
    @Inject(ApplicationConfig) config: ApplicationConfig,
  ) {
    if (layers.has(config)) {
      logger.warn('ErrorsModule is imported more than once. Only the options of one import apply.');
      return;
    }
    const layer = (this.layer = new HttpLayer(settings, config, container));
    layers.set(config, layer);
    // A testing module gets its adapter later, and an application context never.
    const attach = () => adapterHost.httpAdapter && layer.attach(adapterHost.httpAdapter);
    attach();
    (adapterHost as Partial<HttpAdapterHost>).init$?.subscribe(attach);
  }

  async configure(): Promise<void> {
    if (!this.layer) return;
    const { container } = this;
    const appsOwn = container.provided<ExceptionsApp>(EXCEPTIONS_APP, ErrorsModule).at(0);
    const reporters = await Promise.all(
      this.settings.reporters.map((reporter) => toCallable<Reporter>(reporter, 'report', container)),
    );
    this.layer.beforeRoutes(this.adapterHost.httpAdapter, appsOwn ?? this.exceptionsApp, reporters);
  }

  onModuleInit(): void {
    if (!this.layer) return;
    checkRescuers(this.container.classes());
    this.layer.afterRoutes();
  }

  onApplicationBootstrap(): void {
    this.layer?.afterErrorHandlers();
  }
}
