import type { ArgumentMetadata, PipeTransform, Type } from '@nestjs/common';
import { hasRules } from '../plans/class-validator.js';
import { validateDtos } from '../dtos/dto.js';
import { Cursor } from '../cursor.js';
import { Findings } from '../findings.js';
import { validationSettings, type ValidationSettings } from '../validation-settings.js';

/** `@Body(arrayOf(ItemDto))` validates a top-level array, whose item type TypeScript does not record. */
export function arrayOf<T extends object>(type: Type<T>): PipeTransform<unknown, Promise<T[]>> {
  if (!hasRules(type))
    throw new TypeError(
      `arrayOf() needs a class with class-validator rules, and ${String((type as Type | undefined)?.name)} has none.`,
    );
  return new ArrayOfPipe(type);
}

let defaults: ValidationSettings | undefined;

/** The global pipe takes its place. It runs by itself only on other transports. */
export class ArrayOfPipe<T extends object> implements PipeTransform {
  constructor(readonly itemType: Type<T>) {}

  async transform(value: unknown, { data }: ArgumentMetadata): Promise<T[]> {
    const findings = new Findings((defaults ??= validationSettings()));
    const cursor = new Cursor(findings, { name: data });
    cursor.refuseDeepNesting(value);
    const items = validateDtos(this.itemType, value, cursor);
    const drafts = await findings.settle();
    if (drafts.length > 0) throw findings.toError(drafts);
    return items as T[];
  }
}
