const NUMBER = /^v?([1-9]\d{0,14})(?:\.0)?$/i;

/** `2`, `v2`, `V2` and `2.0` are version 2. */
export function versionNumber(text: string): number | undefined {
  const digits = NUMBER.exec(text)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

/** Reads a version's name. A date that is no name stands for the last named date before it. */
export function nameReader(names: Readonly<Record<string, number>> = {}): (text: string) => number | undefined {
  const versions = new Map(Object.entries(names));
  const dates = [...versions.keys()].filter(isDate).sort();
  return (text) => {
    const name = versions.has(text) || !isDate(text) ? text : dates.findLast((date) => date < text);
    return name === undefined ? undefined : versions.get(name);
  };
}

/** The names that stand for a version. */
export function namesOf(version: number, names: Readonly<Record<string, number>> = {}): string[] {
  return Object.keys(names).filter((name) => names[name] === version);
}

function isDate(text: string): boolean {
  return /^\d{4}-\d\d-\d\d$/.test(text) && !!(new Date(text).toJSON() as string | null)?.startsWith(text);
}
