import type { IncomingMessage, ServerResponse } from 'node:http';
import type { ModuleMiddleware } from '../nest/module-middleware.js';
import type { Dictionary } from '../support/objects.js';
import type { AnyRequest, Exchange } from './exchange.js';

/** Sends an error on its way. */
export type Fail = (error: unknown, exchange: Exchange) => void;

/** What a platform calls, where Nest has no hook. */
export interface RequestHooks {
  /** Runs before all else, at least once for each request. */
  onRequest?: (request: Pick<IncomingMessage, 'headers'>, response: ServerResponse) => void;
  /** Answers an error that Nest would not pass to a filter. */
  fail: Fail;
  /** Whether a request is headed for a handler that takes its body as a DTO. */
  takesBodyDto: (exchange: Exchange) => boolean;
  /** Tells which requests a module's middleware may run for. */
  reachOf: (middleware: ModuleMiddleware) => (method: string, path: string) => boolean;
}

/** What is known of an app once main.ts has had its say. */
export interface AppOutline {
  /** The global prefix, or an empty string. */
  prefix: string;
  hasRoute: (method: string, path: string) => boolean;
  isVersioned: boolean;
  /** False where the app wants its parsers to behave exactly as they do without the module. */
  readsBodies: boolean;
  /** Which of the unknown routes that Nest leaves to the platform to answer, by path. `undefined` for none. */
  answersUnknown?: (path: string) => boolean;
}

/** The route pattern that a request is being matched against. */
export interface RouteAttempt {
  method: string;
  path: string;
}

/** What the platforms do differently. The first four methods are called in this order during the boot. */
export interface Platform {
  /** As soon as there is an adapter. */
  attach(hooks: RequestHooks): void;
  /** Before Nest registers the routes. */
  beforeRoutes(hooks: RequestHooks, app: AppOutline): void;
  /** Between the routes and Nest's handlers for errors and unknown routes. */
  afterRoutes(): void;
  afterErrorHandlers(): void;
  /** `undefined` where the router asks for the version once, before it looks at any route. */
  routeAttempt(request: AnyRequest): RouteAttempt | undefined;
  renderView(exchange: Exchange, view: string, locals: Dictionary): Promise<string>;
}
