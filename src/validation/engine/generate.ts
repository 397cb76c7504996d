import type { Class } from '../../support/classes.js';
import type { Dictionary } from '../../support/objects.js';
import { hasRules } from '../plans/class-validator.js';
import type { Field } from '../plans/field.js';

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

/** The class of a nested DTO, or of a list's items, where the field asks for nothing more than that. */
export function plainlyNested({ nested, holds, isTransformed, hint, impliedType }: Field): Class | undefined {
  if (!nested || isTransformed || (holds !== 'object' && holds !== 'list') || hint?.discriminator) return undefined;
  const type = hint ? hint.fixed : impliedType;
  return [undefined, Object, Array, type].includes(hint?.container) && hasRules(type) ? type : undefined;
}

/** Whether a value is an object with this prototype. */
export function isMadeFrom(value: unknown, prototype: object): boolean {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === prototype;
}

export function areMadeFrom(value: unknown, prototype: object): boolean {
  if (!Array.isArray(value)) return false;
  for (let index = 0; index < value.length; index++) if (!isMadeFrom(value[index], prototype)) return false;
  return true;
}
