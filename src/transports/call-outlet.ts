import type { IncomingHttpHeaders } from 'node:http';
import { statusFailure, type Failure } from '../errors/failure.js';
import { isHttpException } from '../errors/http-exception.js';
import { NATIVE_ERRORS } from '../filters/native-errors.decorator.js';
import type { Phrase } from '../i18n/phrase.js';
import type { HandlerRef } from '../nest/call-handlers.js';
import type { Exchange } from '../platform/exchange.js';
import type { Incident, TransportName } from '../reporting/incident.js';
import type { RescueOutcome } from '../rescue/rescue-outcome.js';
import { orUndefined } from '../support/objects.js';
import { toJson } from '../support/text.js';
import { ErrorWay, type Answer, type Outlet, type Translate } from '../ways/error-way.js';
import type { TransportApp } from '../ways/transport.js';
import { rescueCall } from './call-rescue.js';
import { handlerNameOf, readHandler } from './handlers.js';

/** Who has made a call, as far as its transport knows. */
export interface Caller {
  /** For reporters, `@Rescue` handlers and `requestOf()`: an HTTP request, a socket or a message's context. */
  request: unknown;
  headers?: IncomingHttpHeaders;
  /** The HTTP request or handshake behind the call, for the app's callbacks that expect one. */
  httpRequest?: unknown;
  /** Where the answer is part of an HTTP response. */
  exchange?: Exchange;
}

/** What a transport says of one failed call: where it comes from, and how each kind of answer is written. */
export interface FailedCall<Reply> {
  transport: TransportName;
  /** The field, pattern or event, as the app has declared it. */
  path: string;
  handler: HandlerRef | undefined;
  caller: Caller;
  hints: Phrase[] | undefined;
  /** The status that an error of the transport's own class counts as. Any other error has none. */
  ownStatusOf(error: unknown): number | undefined;
  write(answer: Answer, error: unknown): Reply;
  /** The result of a `@Rescue` handler, which takes the place of the handler's own. */
  writeResult(result: unknown): Reply;
  leaveToNest(error: unknown): Reply;
}

/** Sends a call's error on its way. Returns a promise, which never rejects, only where a `@Rescue` has matched. */
export function failCall<Reply>(thrown: unknown, call: FailedCall<Reply>, app: TransportApp): Reply | Promise<Reply> {
  const { classifier, reporting, settings } = app;
  const outlet = new CallOutlet(call, app);
  const following = new ErrorWay({ classifier, reporting, docsUrl: settings.formats.docsUrl }).follow(thrown, outlet);
  return following ? following.then(() => outlet.reply) : outlet.reply;
}

/** The part of an error's way that GraphQL, microservices and WebSockets share. */
class CallOutlet<Reply> implements Outlet {
  reply!: Reply;
  readonly transport: TransportName;
  readonly method: string;
  readonly path: string;
  readonly route: string | undefined;
  readonly request: unknown;
  readonly requestId: string | undefined;

  constructor(
    private readonly call: FailedCall<Reply>,
    private readonly app: TransportApp,
  ) {
    const { transport, path, handler, caller } = call;
    const { requestIds } = app.settings;
    this.transport = transport;
    this.method = transport.toUpperCase();
    this.path = path;
    this.route = handler && handlerNameOf(handler);
    this.request = caller.request;
    this.requestId =
      (caller.exchange && requestIds?.of(caller.exchange)) ??
      requestIds?.idFor((caller.httpRequest ?? { headers: caller.headers ?? {} }) as { headers: IncomingHttpHeaders });
  }

  rescue(thrown: unknown): Promise<RescueOutcome | undefined> | undefined {
    const { handler } = this.call;
    return handler && rescueCall(thrown, handler, this.request, this.call.ownStatusOf(thrown) !== undefined);
  }

  takeSideExit(outcome: RescueOutcome | undefined, incident: Incident): boolean {
    const { call } = this;
    if (outcome?.kind === 'body') {
      incident.logRescued(outcome.status ?? this.statusOf(outcome.error), outcome.error);
      this.reply = call.writeResult(outcome.body);
      return true;
    }
    if (outcome?.kind === 'error' && outcome.response) return false;
    const { error } = incident;
    const isOwn = call.ownStatusOf(error) !== undefined;
    if (!isOwn && !this.keepsNativeErrors()) return false;

    const status = this.statusOf(error);
    // Nest logs what it does not know.
    if (isOwn || !isHttpException(error)) incident.noteUnlogged(status);
    else incident.log(status, () => "answered in Nest's format");
    this.reply = call.leaveToNest(error);
    return true;
  }

  write(_failure: Failure, translate: Translate, incident: Incident): void {
    const { caller, hints } = this.call;
    const { localization } = this.app.settings;
    const language =
      caller.exchange && !caller.exchange.hasResponded
        ? localization.negotiate(caller.exchange)
        : localization.choose(caller.httpRequest, String(caller.headers?.['accept-language'] ?? ''));
    const answer = translate(
      language,
      hints?.map((hint) => language.say(hint)),
    );
    // The transport's own serializer would fail at a BigInt.
    if (answer.errors.some(({ meta }) => meta)) answer.errors = JSON.parse(toJson(answer.errors)) as Answer['errors'];
    this.reply = this.call.write(answer, incident.error);
  }

  writeFailsafe(): void {
    const answer = { status: 500, errors: statusFailure(500).entries, meta: {} };
    orUndefined(() => (this.reply = this.call.write(answer, undefined)));
  }

  private statusOf(error: unknown): number {
    return this.call.ownStatusOf(error) ?? this.app.classifier.classify(error).status;
  }

  private keepsNativeErrors(): boolean {
    const { handler } = this.call;
    return (handler && readHandler<boolean>(NATIVE_ERRORS, handler)) ?? this.app.settings.nativeErrors.isAppWide;
  }
}
