import type { Dictionary } from '../../support/objects.js';

/** The source of one function, and the values that it refers to. Only a DTO's own names enter the source, as literals. */
export class Source {
  private readonly values: unknown[] = [];

  /** The name by which the function's source refers to a value. */
  refer(value: unknown): string {
    const known = this.values.indexOf(value);
    return `$${known < 0 ? this.values.push(value) - 1 : known}`;
  }

  /** `undefined` where Node forbids it, as under `--disallow-code-generation-from-strings`. */
  compile<T>(code: string): T | undefined {
    const constants = this.values.map((_, index) => `const $${index} = values[${index}];`).join('\n');
    try {
      // eslint-disable-next-line @typescript-eslint/no-implied-eval -- see the class's comment
      return (new Function('values', `'use strict';\n${constants}\nreturn ${code};`) as (values: unknown[]) => T)(
        this.values,
      );
    } catch (error) {
      if ((error as Dictionary).name === 'EvalError') return undefined;
      throw error;
    }
  }
}

export const literal = (name: string): string => JSON.stringify(name);
