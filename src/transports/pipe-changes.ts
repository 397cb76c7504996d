import type { CallParameter, HandlerRef } from '../nest/call-handlers.js';
import type { Route } from '../routing/route.js';
import { warnOfPipes } from '../validation/boot/pipe-warnings.js';
import type { DeclaredParameter } from '../validation/parameters/declared-pipes.js';
import { appPipe, type AppPipe } from '../validation/pipes/app-pipes.js';
import type { ValidationSettings } from '../validation/validation.options.js';
import { handlerNameOf } from './handlers.js';

/** Says what the module does differently from the pipes of a transport's handlers, such as an `exceptionFactory`. */
export class PipeChanges {
  private readonly seen = new WeakSet<object>();
  private atBoot?: DeclaredParameter[] = [];

  constructor(private readonly settings: ValidationSettings) {}

  /** A request-scoped handler shows its pipes only at its first call, and is warned of then. */
  note(handler: HandlerRef, parameters: CallParameter[], shared: AppPipe[]): void {
    if (!this.settings.isOn || this.seen.has(handler.method)) return;
    this.seen.add(handler.method);
    // The warnings need only the names.
    const route = { name: handlerNameOf(handler), controller: { type: handler.type } } as Route;
    const declared = parameters.map((parameter) => {
      return { route, parameter, pipes: [...shared, ...parameter.pipes.map((pipe) => appPipe(pipe, 'parameter'))] };
    });
    if (this.atBoot) this.atBoot.push(...declared);
    else warnOfPipes(declared, this.settings);
  }

  /** One warning for all handlers. */
  warnAtBoot(): void {
    warnOfPipes(this.atBoot ?? [], this.settings);
    this.atBoot = undefined;
  }
}
