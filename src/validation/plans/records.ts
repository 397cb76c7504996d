// How a plan knows the rule and the transform of `@RecordOf`, also where a mapped type has copied them.

export const RECORD_OF = 'isRecordOf';
export const RECORD_TYPE = Symbol.for('nestjs-rescue.record-type');

export function recordTypeOf(transform: object): (() => unknown) | undefined {
  return (transform as { [RECORD_TYPE]?: () => unknown })[RECORD_TYPE];
}
