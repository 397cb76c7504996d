const MAX_ENTRIES = 1000;
const MAX_KEY_LENGTH = 200;

/** Remembers the results for texts that may come from a client, in a bounded amount of memory. */
export function boundedCache<Result extends object | string>(
  compute: (text: string) => Result,
): (text: string) => Result {
  const results = new Map<string, Result>();
  return (text) => {
    if (text.length > MAX_KEY_LENGTH) return compute(text);
    let result = results.get(text);
    if (result === undefined) {
      // Starting afresh lets the usual texts back in after a flood of odd ones.
      if (results.size === MAX_ENTRIES) results.clear();
      // A copy, because a slice keeps the whole of the text that it was cut from alive.
      const key = structuredClone(text);
      results.set(key, (result = compute(key)));
    }
    return result;
  };
}
