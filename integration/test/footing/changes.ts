/** One refactoring of Nest. */
export interface Change {
  /** What the boot must name. */
  name: string;
  how: 'renamed' | 'no longer called' | 'reshaped';
  /** Among the paths under `@nestjs/`. */
  files: RegExp;
  edits: [from: RegExp | string, to: string][];
  /** HTTP, unless it says otherwise. */
  app?: 'rpc' | 'ws' | 'graphql';
  platform?: 'express' | 'fastify' | 'node';
  /** The apps that do without it. */
  spares?: 'static' | 'all';
}

const EVERYWHERE = /./;
const CONTEXT = /router-execution-context/;

/** Everywhere, unless the word has other meanings too. Texts stay as they are. */
function renamed(name: string, more: Partial<Change> = {}): Change {
  const word = name.split('.').at(-1);
  const edits: Change['edits'] = [[new RegExp(`(?<![\\w/-])${word}(?![\\w-])`, 'g'), `${word}Anew`]];
  return { name, how: 'renamed', files: EVERYWHERE, edits, ...more };
}

const members = (owner: string, names: string, more?: Partial<Change>) =>
  names.split(' ').map((name) => renamed(owner ? `${owner}.${name}` : name, more));

/** The old method stays, and Nest calls a copy. */
function bypassed(name: string, files: RegExp, caller: string, more: Partial<Change> = {}): Change {
  const method = name.split('.').at(-1);
  const edits: Change['edits'] = [
    [
      new RegExp(`^    (async )?${method}\\(`, 'gm'),
      `${method}(...args) { return this.${method}Anew(...args); }\n$1${method}Anew(`,
    ],
    [`${caller}.${method}(`, `${caller}.${method}Anew(`],
  ];
  return { name, how: 'no longer called', files, edits, ...more };
}

const reshaped = (name: string, files: RegExp, ...edits: Change['edits']): Change => ({
  name,
  how: 'reshaped',
  files,
  edits,
});

/** A member of the parameters that the router prepares. */
const prepared = (member: string, files = CONTEXT): Change => ({
  ...reshaped(
    `ParamProperties.${member}`,
    files,
    [
      'createPipesFn(pipes, paramsOptions);',
      `createPipesFn(pipes, paramsOptions.map(({ ${member}: anew, ...rest }) => ({ ...rest, anew })));`,
    ],
    [
      'createPipesFn(pipes, paramsOptions) {',
      `$& paramsOptions = paramsOptions.map(({ anew, ...rest }) => ({ ...rest, ${member}: anew }));`,
    ],
  ),
  how: 'renamed',
});

/** A member of what a parameter's decorator stores. */
const declared = (member: string): Change => ({
  ...reshaped(
    `RouteParamMetadata.${member}`,
    /route-params\.decorator|router-execution-context/,
    [
      /(\[`\$\{paramtype\}:\$\{index\}`\]: )(\{[^]*?\n {8}\})/g,
      `$1(({ ${member}: anew, ...rest }) => ({ ...rest, anew }))($2)`,
    ],
    [
      'const keys = Object.keys(metadata);',
      `$& metadata = Object.fromEntries(keys.map((key) => [key, { ${member}: metadata[key].anew, ...metadata[key] }]));`,
    ],
    ['const metadata = this.contextUtils', 'let metadata = this.contextUtils'],
  ),
  how: 'renamed',
});

/** The class that prepares the handlers of another transport. */
function creator(app: Change['app'], className: string, file: RegExp, callers: RegExp, caller: string): Change[] {
  return [
    renamed(className),
    bypassed(`${className}.create`, new RegExp(`${file.source}|${callers.source}`), caller),
    renamed(`${className}.createPipesFn`, { files: file }),
    bypassed(`${className}.createPipesFn`, file, 'this'),
    renamed(`${className}.pipesContextCreator`, { files: file }),
    prepared('extractValue', file),
    prepared('metatype', file),
  ].map((change) => ({ ...change, app }));
}

export const CHANGES: Change[] = [
  // Exports
  ...members('', 'RouterExecutionContext RouterExplorer RouterResponseController RoutePathFactory MiddlewareBuilder'),
  ...members(
    '',
    'ExecutionContextHost ParamsTokenFactory RouteParamtypes UnknownDependenciesException REQUEST_CONTEXT_ID',
  ),
  ...members('', 'FILTER_CATCH_EXCEPTIONS MODULE_PATH'),
  ...'HOST HTTP_CODE METHOD PARAMTYPES PATH PIPES PROPERTY_DEPS RENDER ROUTE_ARGS SELF_DECLARED_DEPS SSE VERSION REDIRECT RESPONSE_PASSTHROUGH'
    .split(' ')
    .map((key) => renamed(`${key}_METADATA`)),
  ...members('RouteParamtypes', 'BODY QUERY PARAM FILE FILES HEADERS RESPONSE NEXT'),

  // The router
  renamed('RouterExecutionContext.create', {
    files: /router-execution-context|router-explorer/,
    edits: [[/(^ {4}|executionContextCreator\.)create\(/gm, '$1createAnew(']],
  }),
  bypassed('RouterExecutionContext.create', /router-execution-context|router-explorer/, 'executionContextCreator'),
  reshaped(
    'RouterExecutionContext.create',
    /router-execution-context|router-explorer/,
    ['    create(instance, callback,', '    create(callback, instance,'],
    ['executionContextCreator.create(instance, callback,', 'executionContextCreator.create(callback, instance,'],
  ),
  ...members('RouterExecutionContext', 'createPipesFn isPipeable createHandleResponseFn applicationRef', {
    files: CONTEXT,
  }),
  bypassed('RouterExecutionContext.createPipesFn', CONTEXT, 'this'),
  reshaped('RouterExecutionContext.createPipesFn', CONTEXT, [
    /createPipesFn\(pipes, paramsOptions\)/g,
    'createPipesFn({ pipes, paramsOptions })',
  ]),
  ...['index', 'type', 'data', 'metatype', 'schema', 'pipes', 'extractValue'].map((member) => prepared(member)),
  ...['index', 'data', 'schema', 'pipes'].map(declared),
  renamed('ParamsTokenFactory.exchangeEnumForString'),
  renamed('RouterExplorer.createRequestScopedHandler'),
  bypassed('RouterExplorer.createRequestScopedHandler', /router-explorer/, 'this', { spares: 'static' }),
  renamed('RouterExplorer.createCallbackProxy', { spares: 'static' }),
  renamed('RouterExplorer.container', { files: /router-explorer/, spares: 'static' }),
  renamed('NestContainer.applicationConfig', { spares: 'static' }),
  renamed('RouterResponseController.sse', { files: /router-(execution-context|response-controller)/ }),
  bypassed('RouterResponseController.sse', /router-(execution-context|response-controller)/, 'responseController'),
  renamed('RouterResponseController.applicationRef', {
    name: 'RouterResponseController.sse',
    files: /router-response-controller/,
  }),
  renamed('RoutePathFactory.create', {
    edits: [[/(^ {4}(?=create\(metadata, requestMethod)|[pP]athFactory\s*\.)create\(/gm, '$1createAnew(']],
  }),
  ...members('RoutePathMetadata', 'ctrlPath methodPath modulePath methodVersion'),
  renamed('RoutePathMetadata.globalPrefix', { files: /^core\/(router|middleware)/ }),
  renamed('MetadataScanner.getAllMethodNames'),
  renamed('MiddlewareBuilder.httpAdapter', { files: /middleware\/builder/ }),

  renamed('InterceptorsContextCreator'),
  renamed('InterceptorsContextCreator.create', {
    files: /interceptors-context-creator|router-execution-context/,
    edits: [[/(^ {4}(?=create\(instance, callback, module)|interceptorsContextCreator\.)create\(/gm, '$1createAnew(']],
  }),

  renamed('RouterResponseController.stream', {
    files: /router-(execution-context|response-controller)/,
    edits: [[/(^ {4}(?:async )?|responseController\.)stream\(/gm, '$1streamAnew(']],
    spares: 'all',
  }),
  renamed('RouterResponseController.logger', { files: /router-response-controller/, spares: 'all' }),
  ...members('MiddlewareBuilder', 'routeInfoPathExtractor getExcludedRoutes', { spares: 'all' }),
  renamed('RouteInfoPathExtractor.extractPathsFrom', { spares: 'all' }),

  // Adapters
  renamed('FastifyAdapter.versionConstraint', { platform: 'fastify' }),
  renamed('HttpAdapter.reply', { edits: [[/(^ {4}|applicationRef\.)reply\(/gm, '$1replyAnew(']] }),
  bypassed('HttpAdapter.reply', /router-response-controller|-adapter\.js/, 'applicationRef'),
  ...members('HttpAdapter', 'registerParserMiddleware useBodyParser'),
  ...members('AbstractHttpAdapter', 'applyVersionFilter setNotFoundHandler'),
  bypassed('AbstractHttpAdapter.applyVersionFilter', /router-explorer|express-adapter/, 'router'),
  ...members('NodeRouter', 'routeTableOptions', { platform: 'node' }),
  ...['route', 'handle'].map((name) =>
    renamed(`NodeRouter.${name}`, {
      files: /^platform-node/,
      edits: [[new RegExp(`(?<=^ {4}|\\.)${name}(?=\\()`, 'gm'), `${name}Anew`]],
      platform: 'node',
    }),
  ),
  renamed('AbstractHttpAdapter.all', {
    files: /adapter\.js/,
    edits: [[/^ {4}all\(/gm, '    allAnew(']],
    platform: 'fastify',
  }),
  renamed('NodeAdapter.views', { files: /node-adapter/, platform: 'node' }),

  // The container
  renamed('ModulesContainer.applicationId'),
  ...members('Module', 'injectables getProviderByKey'),
  ...['controllers', 'providers'].map((name) =>
    renamed(`Module.${name}`, {
      files: /^core\//,
      edits: [
        [new RegExp(`(?<=[^.]\\.|get )${name}\\b`, 'g'), `${name}Anew`],
        [
          new RegExp(`\\b${name}(?=[\\w, ]* \\}(?: = \\w*[mM]odule\\w*;|(?:, moduleName)?\\) =>))`, 'g'),
          `${name}Anew: ${name}`,
        ],
      ],
    }),
  ),
  ...members('InstanceWrapper', 'isNotMetatype isTransient isDependencyTreeStatic'),
  ...members('InstanceWrapper', 'token', { files: /^core\// }),
  renamed('InstanceWrapper.host', { files: /^core\/injector/ }),
  renamed('Module.metatype', { files: /^core\/|^common\/pipes/ }),
  ...members('ApplicationConfig', 'addGlobalPipe getGlobalPipes getGlobalRequestPipes'),
  ...members(
    'ApplicationConfig',
    'addGlobalFilter getGlobalFilters getGlobalRequestFilters getGlobalPrefix getVersioning',
  ),

  // Pipes
  ...members(
    'ValidationPipe',
    'validatorOptions isTransformEnabled isDetailedOutputDisabled createExceptionFactory loadValidator loadTransformer',
  ),
  ...['transformOptions', 'errorHttpStatusCode', 'expectedType', 'validateCustomDecorators', 'exceptionFactory'].map(
    (name) =>
      renamed(`ValidationPipe.${name}`, {
        files: /pipes\/validation\.pipe/,
        edits: [[`this.${name}`, `this.${name}Anew`]],
      }),
  ),
  ...['isTransformEnabled', 'validateOptions', 'validateCustomDecorators', 'exceptionFactory'].map((name) =>
    renamed(`StandardSchemaValidationPipe.${name}`, {
      files: /standard-schema-validation\.pipe/,
      edits: [[`this.${name}`, `this.${name}Anew`]],
    }),
  ),

  // Other transports
  ...creator('rpc', 'RpcContextCreator', /rpc-context-creator/, /listeners-controller/, 'contextCreator'),
  ...members('', 'PATTERN_METADATA ExceptionFiltersContext', { app: 'rpc' }),
  renamed('NestMicroservice.serverInstance', { app: 'rpc' }),
  renamed('ExceptionsHandler.filters', { app: 'rpc', files: /rpc-exceptions-handler/ }),
  renamed('ExceptionsHandler.handle', { app: 'rpc', files: /rpc-exceptions-handler|rpc-proxy/ }),
  ...creator('ws', 'WsContextCreator', /ws-context-creator/, /web-sockets-controller/, 'contextCreator'),
  ...members('', 'GATEWAY_METADATA MESSAGE_MAPPING_METADATA', { app: 'ws' }),
  renamed('WebSocketAdapter.bindClientConnect', { app: 'ws' }),
  ...creator(
    'graphql',
    'ExternalContextCreator',
    /external-context-creator/,
    /resolvers-explorer/,
    'externalContextCreator',
  ),
  renamed('ExternalExceptionFilterContext', { app: 'graphql' }),
  renamed('AbstractGraphQLDriver.graphQlFactory', { app: 'graphql' }),
  renamed('GraphQLFactory.resolversExplorerService', { app: 'graphql' }),
  renamed('ResolversExplorerService.createContextCallback', { app: 'graphql' }),
];
