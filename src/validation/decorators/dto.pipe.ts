import type { ArgumentMetadata, PipeTransform, Type } from '@nestjs/common';
import { aBoolean, aString, listOf, shape } from '../../support/option-checks.js';
import type { Class } from '../../support/classes.js';
import type { Dictionary } from '../../support/objects.js';
import { Cursor } from '../cursor.js';
import { validateDto, validateDtos } from '../dtos/dto.js';
import { Findings } from '../findings.js';
import { hasRules } from '../plans/class-validator.js';
import { validationSettings, type ValidationSettings } from '../validation-settings.js';

export interface DtoOptions {
  /** class-validator's groups, for this parameter alone. */
  groups?: readonly string[];
  /** No top-level key is required, and the instance has only the keys that were sent. */
  partial?: boolean;
}

/** What `asDto`, `arrayOf` or `@HeaderDto()` says of its parameter. */
export interface DtoUse extends DtoOptions {
  type: Class;
  form: 'object' | 'list' | 'headers';
}

/** `@Body(asDto(SongDto, { partial: true }))` names the DTO where TypeScript erases it, or uses it with options. */
export function asDto<T extends object>(type: Type<T>, options?: DtoOptions): PipeTransform<unknown, Promise<T>> {
  return dtoPipe('asDto()', { ...checked('asDto', options), type, form: 'object' });
}

/** `@Body(arrayOf(ItemDto))` validates a top-level array, whose item type TypeScript does not record. */
export function arrayOf<T extends object>(type: Type<T>, options?: DtoOptions): PipeTransform<unknown, Promise<T[]>> {
  return dtoPipe('arrayOf()', { ...checked('arrayOf', options), type, form: 'list' });
}

// A brand, because a process may hold both the ES module and the CommonJS build.
const USE = Symbol.for('nestjs-rescue.dto-use');

export function dtoUseOf(pipe: unknown): DtoUse | undefined {
  return (pipe as { [USE]?: DtoUse } | undefined)?.[USE];
}

export function dtoPipe<T>(name: string, use: DtoUse): PipeTransform<unknown, Promise<T>> {
  if (!hasRules(use.type)) {
    const { name: given } = (use.type ?? {}) as Dictionary;
    throw new TypeError(`${name} needs a class with class-validator rules, and ${String(given)} has none.`);
  }
  const transform = (value: unknown, metadata: ArgumentMetadata) => validateAlone(use, value, metadata) as Promise<T>;
  return Object.assign({ transform }, { [USE]: use });
}

function checked(name: string, options: DtoOptions = {}): DtoOptions {
  shape({ groups: listOf(aString), partial: aBoolean })(options, name);
  return options;
}

let defaults: ValidationSettings | undefined;

/** On an HTTP route the global pipe takes this one's place. Other transports get here. */
async function validateAlone(use: DtoUse, value: unknown, { data }: ArgumentMetadata): Promise<unknown> {
  if (use.form === 'headers')
    throw new Error('@HeaderDto() works on HTTP routes of an app that imports ErrorsModule.forRoot().');
  const settings = (defaults ??= validationSettings());
  const findings = new Findings(settings);
  const cursor = new Cursor(
    findings,
    { name: data },
    { ...settings, plans: settings.plansFor({ groups: use.groups }) },
  );
  cursor.refuseDeepNesting(value);
  const result = (use.form === 'list' ? validateDtos : validateDto)(use.type, value, cursor, use.partial);
  const drafts = await findings.settle();
  if (drafts.length > 0) throw findings.toError(drafts);
  return result;
}
