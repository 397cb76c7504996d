import { Injectable, type CallHandler, type ExecutionContext, type NestInterceptor } from '@nestjs/common';
import type { Observable } from 'rxjs';

// On the request, and by a shared symbol, as the ES module and the CommonJS build may meet in one app.
const WANTS_HINTS = Symbol.for('nestjs-rescue.wants-hints');

/** Removes undeclared keys and hints at them where the module does not validate, as under `validation: false`. */
@Injectable()
export class UnpermittedParamsInterceptor implements NestInterceptor {
  /** The work is done among the pipes: only there has an upload interceptor read the body. */
  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    if (context.getType() === 'http') Reflect.set(context.getArgByIndex<object>(0), WANTS_HINTS, true);
    return next.handle();
  }
}

export function wantsHints(request: unknown): boolean {
  return WANTS_HINTS in (request as object);
}
