import { Injectable, type CallHandler, type ExecutionContext, type NestInterceptor } from '@nestjs/common';
import type { Observable } from 'rxjs';
import type { Draft } from '../errors/entry.js';
import { ENGLISH } from '../i18n/language.js';
import type { Phrase } from '../i18n/phrase.js';
import { logger } from '../support/logger.js';
import { oneLine } from '../support/text.js';
import { MAX_HINTS, refusalOf, type Stray } from './strays.js';
import type { UnpermittedParamsMode } from './unpermitted-params.decorator.js';

// How a key that no DTO declares becomes `meta.hints`:
//
// 1. Validation leaves the key out of the handler's value, and notes it in `Strays` (strays.ts), which finds the name
//    that the client may have meant.
// 2. `answerStrays`, below, does what the mode says: hint, raise, log or ignore.
// 3. `withHints` (hint-delivery.ts) adds the hints to a copy of the response, after all serializers and caches.
//
// Every parameter that the module validates takes these steps, with or without the interceptor.

// On the request, and by a shared symbol, as the ES module and the CommonJS build may meet in one app.
const WANTS_HINTS = Symbol.for('nestjs-rescue.wants-hints');

/** Removes undeclared keys and hints at them where the module does not validate, as under `validation: false`. */
@Injectable()
export class UnpermittedParamsInterceptor implements NestInterceptor {
  /** It asks for step 1, which is taken among the pipes: only there has an upload interceptor read the body. */
  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    if (context.getType() === 'http') Reflect.set(context.getArgByIndex<object>(0), WANTS_HINTS, true);
    return next.handle();
  }
}

export function wantsHints(request: unknown): boolean {
  return WANTS_HINTS in (request as object);
}

/** Whoever has sent the input: a request, a message, or the code that calls `DtoValidator`. */
export interface Caller {
  /** For the log, such as `POST /songs`. */
  readonly name: string;
  readonly mode: UnpermittedParamsMode;
  addHints(hints: Phrase[]): void;
}

/** Returns the entries for the keys that are refused. Without any, the input goes on. */
export function answerStrays(strays: readonly Stray[], caller: Caller): Draft[] {
  if (strays.length === 0) return [];
  const { mode } = caller;
  const refused = mode === 'raise' ? strays : strays.filter(({ isRefused }) => isRefused);
  const named = refused.length > 0 ? [] : strays.filter(({ path }) => path.length > 0).slice(0, MAX_HINTS);
  if (named.length > 0 && mode === 'hint') caller.addHints(named.map(({ hint }) => hint));
  if (named.length > 0 && mode === 'log')
    logger.warn(oneLine(`${caller.name}: ${[...new Set(named.map(logText))].join(' ')}`));
  return refused.map(refusalOf);
}

const NAME = /^[\p{L}\p{N}_$.[\]-]*$/u;

function logText({ hint, path, mayBeValue }: Stray): string {
  const isName = !mayBeValue && path.every((key) => NAME.test(String(key)));
  return isName ? ENGLISH.say(hint) : 'A key that is not valid may hold a submitted value, and is not shown.';
}
