import fc from 'fast-check';

const seed = Number(process.env.SEED ?? 20261220);
const numRuns = Number(process.env.RUNS ?? 100);

/** Long enough for any number of runs. A single request that hangs fails by its own timeout. */
export const PROPERTY_TIMEOUT = 3_600_000;

export function forAll<T>(arbitrary: fc.Arbitrary<T>, check: (value: T) => Promise<void>, examples: T[] = []) {
  return fc.assert(fc.asyncProperty(arbitrary, check), {
    seed,
    numRuns: numRuns + examples.length,
    examples: examples.map((example) => [example] as [T]),
  });
}
