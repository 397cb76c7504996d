/** The response of the rehearsal. A hook that gets one hands it the result, and goes no further. */
export class StandInResponse {
  received?: unknown;

  receive(result: unknown): void {
    this.received = result;
  }
}
