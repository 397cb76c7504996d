/** The response of the rehearsal. A hook that gets one hands it the result, and goes no further. */
export class StandInResponse {
  /** Where a hook is bypassed, this keeps Nest from piping into it. */
  readonly writableEnded = true;
  received?: unknown;

  receive(result: unknown): void {
    this.received = result;
  }
}
