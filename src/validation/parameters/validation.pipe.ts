import type { PipeTransform } from '@nestjs/common';
import type { ApplicationConfig } from '@nestjs/core';
import { HttpCaller, type HintSettings } from '../../hints/hint-delivery.js';
import { wantsHints } from '../../hints/unpermitted-params.interceptor.js';
import { codePhrase } from '../../i18n/phrase.js';
import { RoutePipe, type ArgumentResolver, type ResolverFactory, type RouteParameter } from '../../nest/parameters.js';
import { Exchange } from '../../platform/exchange.js';
import { routeOf } from '../../routing/current-route.js';
import { perRoute, type EntryStep, type Route } from '../../routing/route.js';
import { Findings } from '../engine/findings.js';
import { appPipe, type AppPipe } from '../pipes/app-pipes.js';
import { textOf } from '../reading/request-reader.js';
import { isJsonSentAsForm, refuseInvalidQuery, refuseUnreadableBody } from '../reading/unreadable.js';
import type { ValidationSettings } from '../validation.options.js';
import { globalPipesOf } from './declared-pipes.js';
import { HandlerValidator } from './handler-validator.js';
import type { Reach } from './parameter-pipes.js';
import { argumentFor, keepingText } from './request-arguments.js';
import { readerFor } from './route-reader.js';
import { isBodyObject } from './targets.js';

/**
 * The global pipe. One body goes from the router to the handler like this:
 *
 * 1. Before the guards, `readingStep` puts its usual spelling on the request (reading/).
 * 2. After the interceptors, `argumentFor` takes it from there.
 * 3. `HandlerValidator` runs the parameter's pipes: the app's, and in place of a `ValidationPipe` one of the module's
 *    own, which calls the engine. `pipesFor` makes that list, once for each parameter.
 */
export class ErrorsValidationPipe extends RoutePipe {
  /** Told of the pipes that exist only within a request, which the boot could not see. */
  onGlobalPipes?: (pipes: AppPipe[]) => void;
  private globalPipes?: AppPipe[];
  private readonly readerOf = perRoute((route) =>
    readerFor(route, (this.globalPipes ??= globalPipesOf(this.config)), this.settings),
  );

  constructor(
    private readonly settings: ValidationSettings,
    private readonly hints: HintSettings,
    private readonly config: ApplicationConfig,
  ) {
    super();
  }

  readingStep(route: Route): EntryStep | undefined {
    return this.settings.spellings === 'all' ? this.readerOf(route)?.step : undefined;
  }

  bind(parameters: RouteParameter[], sharedPipes: PipeTransform[], resolverFor: ResolverFactory): ArgumentResolver {
    // Less this pipe itself.
    const globals = this.config.getGlobalPipes().length + this.config.getGlobalRequestPipes().length - 1;
    const shared = sharedPipes.map((pipe, index) => appPipe(pipe, index < globals ? 'global' : 'route'));
    this.onGlobalPipes?.(shared.slice(0, globals));
    // Made at the first request, which keeps the boot of a large app short.
    const resolvers: Partial<Record<Reach, ArgumentResolver>> = {};
    return (args, request, response, next) => {
      const reach = this.settings.isOn ? 'all' : wantsHints(request) ? 'hints' : 'none';
      resolvers[reach] ??= this.resolver(
        new HandlerValidator(parameters, shared, this.settings, reach),
        reach,
        resolverFor,
      );
      return resolvers[reach](args, request, response, next);
    };
  }

  private resolver(validator: HandlerValidator, reach: Reach, resolverFor: ResolverFactory): ArgumentResolver {
    const { validated, others } = validator;
    if (validated.length === 0) return resolverFor(others);
    const resolveOthers = others.length > 0 ? resolverFor(others.map(keepingText)) : undefined;
    const bodies = reach === 'all' ? validated.filter(({ target }) => target && isBodyObject(target)) : [];
    // A schema or a pipe may make sense of a body that is text or bytes.
    const takesText = bodies.every(
      ({ target, pipes, textPipes }) => target?.kind === 'schema' || pipes.before.length > 0 || textPipes,
    );
    const takesQuery = reach === 'all' && validated.some(({ target }) => target?.source === 'query');

    return (args, request, response, next) => {
      const exchange = Exchange.of(request, response);
      const reader = () => routeOf(exchange) && this.readerOf(routeOf(exchange)!);
      const caller = new HttpCaller(exchange, this.hints);
      const findings = new Findings(this.settings, exchange.request);
      const all = validated.map((parameter) => argumentFor(parameter, exchange, next, this.settings, reader));

      if (takesQuery) refuseInvalidQuery(exchange, (name, query) => !!reader()?.declares('query', name, query));
      if (bodies.length > 0) refuseUnreadableBody(exchange, takesText);
      if (bodies.length > 0 && textOf('body', exchange) && isJsonSentAsForm(exchange)) {
        // Its keys are the submitted values, which belong in no hint or log.
        findings.strays.hideBody(codePhrase('json_as_form'));
        caller.addHints([codePhrase('json_as_form')]);
      }

      const pending = validator.validate(all, args, caller, findings);
      if (!resolveOthers) return pending;
      const resolve = () => resolveOthers(args, request, response, next);
      return pending ? pending.then(resolve) : resolve();
    };
  }
}
