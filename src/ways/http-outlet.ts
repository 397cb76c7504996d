import type { Describe } from '../classification/classifier.js';
import { isRepeated } from '../classification/repeated-exceptions.js';
import { describeRequestError, unwrapPlatformError } from '../classification/request-errors.js';
import { statusFailure, type Failure } from '../errors/failure.js';
import { isHttpException } from '../errors/http-exception.js';
import { isNotModified } from '../errors/not-modified.js';
import type { ExceptionsAppResult } from '../exceptions-app/exceptions-app.js';
import { publicResponse } from '../exceptions-app/public-exceptions-app.js';
import { prepareResponse, writeFailsafe } from '../exceptions-app/write-response.js';
import { isHealthResult } from '../filters/native-answers.js';
import type { ErrorContext } from '../formats/error-context.js';
import { contentTypeOf, type ErrorFormat } from '../formats/media-types.js';
import { errorFormat } from '../formats/negotiation.js';
import { dropCarriedHints, hintsIn, withHints } from '../hints/hint-delivery.js';
import type { Language } from '../i18n/language.js';
import type { Exchange } from '../platform/exchange.js';
import { isHangUp } from '../platform/hang-ups.js';
import { clearSuccessHeaders, setHeaders } from '../platform/headers.js';
import type { Fail } from '../platform/platform.js';
import type { Incident } from '../reporting/incident.js';
import { rescue } from '../rescue/controller-rescue.js';
import type { RescuedBody, RescueOutcome } from '../rescue/rescue-outcome.js';
import { routeNameOf, routeOf } from '../routing/current-route.js';
import { onRoute } from '../routing/route-entries.js';
import { isThenable } from '../support/objects.js';
import { toJson } from '../support/text.js';
import { ErrorWay, type Answer, type Outlet, type Translate } from './error-way.js';
import type { Features } from './features.js';

/** Sends the errors of an app's requests on their way. */
export function failRequests(features: Features): Fail {
  const way = new ErrorWay(features);
  return (thrown, exchange) => {
    // An early error has missed these steps of the request's way.
    features.requestIds?.assign(exchange.request, exchange.raw);
    if (!routeOf(exchange)) features.versioning.announceBeforeRoute(exchange);
    void way.follow(thrown, new HttpOutlet(exchange, features));
  };
}

/** HTTP's part of an error's way: its side exits, and `translate → exceptions app → format → write`. */
class HttpOutlet implements Outlet {
  readonly transport = 'http';
  readonly requestId: string | undefined;

  constructor(
    private readonly exchange: Exchange,
    private readonly features: Features,
  ) {
    this.requestId = features.requestIds?.of(exchange);
  }

  get method(): string {
    return this.exchange.method;
  }

  get path(): string {
    return this.exchange.path;
  }

  get route(): string | undefined {
    return routeNameOf(this.exchange);
  }

  get request(): unknown {
    return this.exchange.request;
  }

  rescue(thrown: unknown): Promise<RescueOutcome | undefined> | undefined {
    return this.exchange.hasResponded || isNotModified(thrown) ? undefined : rescue(thrown, this.exchange);
  }

  takeSideExit(outcome: RescueOutcome | undefined, incident: Incident): boolean {
    const { exchange } = this;
    const { nativeAnswers, wrongMethods } = this.features;
    if (outcome?.kind === 'body') return this.answerRescued(outcome, incident);
    if (outcome?.kind === 'responded') {
      incident.logRescued(exchange.status, incident.error);
      return true;
    }
    const error = outcome ? outcome.error : (wrongMethods?.refusalFor(incident.error, exchange) ?? incident.error);
    incident.error = unwrapPlatformError(error, exchange);
    if (isHangUp(incident.error, exchange)) return this.noteHangUp(incident);
    if (exchange.hasResponded && !nativeAnswers.keepsEverything(exchange)) return this.cutShort(incident);
    if (isNotModified(error) && !exchange.hasResponded) return this.answerNotModified();
    if (!outcome?.response && (nativeAnswers.keepsBodies(exchange) || isHealthResult(error)))
      return this.leaveToNest(error, incident);
    return false;
  }

  readonly describe: Describe = (error) => describeRequestError(error, this.exchange);

  locate(failure: Failure): Failure {
    return onRoute(failure, routeOf(this.exchange));
  }

  write(failure: Failure, translate: Translate, incident: Incident): Promise<void> | void {
    const { exchange } = this;
    if (exchange.hasResponded) return exchange.cut();
    clearSuccessHeaders(exchange);
    setHeaders(exchange, failure.headers);
    exchange.varyWhenSent('Accept');
    const { localization, defaultFormat, repeatedAnswers } = this.features;
    const language = localization.negotiate(exchange);
    const hints = hintsIn(language, exchange);
    const format = errorFormat(exchange, defaultFormat);
    const makeContext = () => this.contextFor(incident.error, translate(language, hints), format, language);
    if (!hints && isRepeated(failure) && repeatedAnswers.covers(format)) {
      const { type, text } = repeatedAnswers.answerTo(failure, language, format, makeContext);
      return exchange.send(failure.status, text, type);
    }

    // The exceptions app may read the headers, or answer by itself.
    exchange.restoreVary();
    const context = makeContext();
    const result = this.askExceptionsApp(context);
    const send = (response: ExceptionsAppResult) => incident.noteSent(this.send(response, context, failure));
    return isThenable(result) ? Promise.resolve(result).then(send) : send(result);
  }

  writeFailsafe(): void {
    writeFailsafe(this.exchange);
  }

  private contextFor(error: unknown, answer: Answer, format: ErrorFormat, { locale }: Language): ErrorContext {
    const { exchange, requestId } = this;
    const { status, errors, meta } = answer;
    const debug = this.features.debugging.infoFor(error, exchange);
    if (debug) meta.debug = debug;
    return { exception: error, status, errors, meta, format, locale, requestId, request: exchange.request };
  }

  private askExceptionsApp(context: ErrorContext): ExceptionsAppResult | Promise<ExceptionsAppResult> {
    const { debugging, errorRoutes, exceptionsApp } = this.features;
    const page = debugging.responseFor(context, this.exchange);
    if (page || errorRoutes.isEmpty) return page ?? exceptionsApp.call(context);
    return errorRoutes.call(context, this.exchange).then((response) => response ?? exceptionsApp.call(context));
  }

  /** Returns the status that was sent. */
  private send(given: ExceptionsAppResult, context: ErrorContext, failure: Failure): number {
    const { exchange } = this;
    const response = given ?? publicResponse(context, this.features.publicSettings);
    if (exchange.hasResponded) return exchange.status;
    const { status, payload } = prepareResponse(exchange, response, failure.status, context.format);
    dropCarriedHints(exchange);
    exchange.send(status, payload);
    return status;
  }

  // The side exits.

  private answerRescued({ error, body, status }: RescuedBody, incident: Incident): true {
    const { exchange } = this;
    const { classifier, localization } = this.features;
    clearSuccessHeaders(exchange);
    exchange.status = status ?? classifier.classify(error, this.describe).status;
    incident.logRescued(exchange.status, error);
    const json = toJson(withHints(exchange, body, localization));
    const response = { headers: { 'Content-Type': contentTypeOf('json') }, body: json };
    exchange.send(exchange.status, prepareResponse(exchange, response, exchange.status, 'json').payload);
    return true;
  }

  /** Nobody reads the answer, but hooks and access logs get a status. */
  private noteHangUp(incident: Incident): true {
    const { exchange } = this;
    incident.logFailure(statusFailure(400));
    if (exchange.hasResponded) exchange.cut();
    else exchange.send(400);
    return true;
  }

  private cutShort(incident: Incident): true {
    incident.logFailure(statusFailure(500));
    this.exchange.cut();
    return true;
  }

  private answerNotModified(): true {
    this.exchange.removeHeader('Content-Type');
    this.exchange.send(304);
    return true;
  }

  private leaveToNest(error: unknown, incident: Incident): true {
    const status = this.features.nativeAnswers.answer(error, this.exchange);
    // Terminus logs its own checks, and a failing probe is no bug to report every few seconds.
    if (isHealthResult(error)) incident.noteExpected(status);
    else if (status >= 500 && !isHttpException(error)) incident.noteUnlogged(status);
    else incident.log(status, () => "answered in Nest's format");
    return true;
  }
}
