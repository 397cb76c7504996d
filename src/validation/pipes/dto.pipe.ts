import type { ArgumentMetadata, PipeTransform, Type } from '@nestjs/common';
import { isRecord, nonEmptyString, type Dictionary } from '../../support/objects.js';
import { aBoolean, aString, listOf, shape } from '../../support/option-checks.js';
import { Cursor } from '../engine/cursor.js';
import { Findings } from '../engine/findings.js';
import { validate, type DtoType } from '../engine/validate.js';
import { hasRules } from '../plans/class-validator.js';
import { validationSettings, type ValidationSettings } from '../validation.options.js';

export interface DtoOptions {
  /** class-validator's groups, for this parameter alone. */
  groups?: readonly string[];
  /** No top-level key is required, and the instance has only the keys that were sent. */
  partial?: boolean;
}

/** What `asDto`, `arrayOf`, `oneOf` or `@HeaderDto()` says of its parameter. */
export interface DtoUse extends DtoType, DtoOptions {
  isHeaders?: boolean;
}

/** A pipe that names the type of a parameter. `DtoValidator` takes one in place of a class. */
export type DtoPipe<T> = PipeTransform<unknown, Promise<T>>;

/** `@Body(asDto(SongDto, { partial: true }))` names the DTO where TypeScript erases it, or uses it with options. */
export function asDto<T extends object>(type: Type<T>, options?: DtoOptions): DtoPipe<T> {
  return dtoPipe({ ...checked('asDto', options), type: withRules('asDto()', type) });
}

/** `@Body(arrayOf(ItemDto))` validates a top-level array, whose item type TypeScript does not record. */
export function arrayOf(type: StringConstructor): DtoPipe<string[]>;
export function arrayOf(type: NumberConstructor): DtoPipe<number[]>;
export function arrayOf(type: BooleanConstructor): DtoPipe<boolean[]>;
export function arrayOf<T extends object>(type: Type<T> | DtoPipe<T>, options?: DtoOptions): DtoPipe<T[]>;
export function arrayOf(type: unknown, options?: DtoOptions): DtoPipe<unknown[]> {
  const isScalar = type === String || type === Number || type === Boolean;
  const item: DtoUse = dtoUseOf(type) ?? { type: isScalar ? (type as Type) : withRules('arrayOf()', type) };
  if (item.isList) throw new TypeError('arrayOf() cannot hold another arrayOf().');
  return dtoPipe({ ...item, ...checked('arrayOf', options), isList: true });
}

/** Each class, with the value of the key that picks it. */
type OneOf<Key extends string, Classes extends Record<string, Type>> = {
  [Name in keyof Classes]: InstanceType<Classes[Name]> & Record<Key, Name>;
}[keyof Classes];

/** `@Body(oneOf('kind', { card: CardDto, bank: BankDto }))` picks the class by the value of one key. */
export function oneOf<Key extends string, Classes extends Record<string, Type>>(
  key: Key,
  classes: Classes,
  options?: DtoOptions,
): DtoPipe<OneOf<Key, Classes>> {
  const entries = isRecord(classes) ? Object.entries(classes) : [];
  if (!nonEmptyString(key) || entries.length === 0 || entries.some(([, type]) => typeof type !== 'function'))
    throw new TypeError(
      "oneOf() needs a key and a class for each of its values, as in oneOf('kind', { card: CardDto }).",
    );
  return dtoPipe({ ...checked('oneOf', options), type: { key, classes: new Map(entries) } });
}

// A brand, because a process may hold both the ES module and the CommonJS build.
const USE = Symbol.for('nestjs-rescue.dto-use');

export function dtoUseOf(pipe: unknown): DtoUse | undefined {
  return (pipe as { [USE]?: DtoUse } | undefined)?.[USE];
}

export function dtoPipe<T>(use: DtoUse): DtoPipe<T> {
  const transform = (value: unknown, metadata: ArgumentMetadata) => validateAlone(use, value, metadata) as Promise<T>;
  return Object.assign({ transform }, { [USE]: use });
}

export function withRules(user: string, type: unknown): Type {
  if (hasRules(type)) return type as Type;
  const { name } = (type ?? {}) as Dictionary;
  throw new TypeError(`${user} needs a class with class-validator rules, and ${String(name)} has none.`);
}

function checked(name: string, options: DtoOptions = {}): DtoOptions {
  shape({ groups: listOf(aString), partial: aBoolean })(options, name);
  return options;
}

let defaults: ValidationSettings | undefined;

/** Wherever the module validates, it takes this pipe's place. A transport that it does not serve gets here. */
async function validateAlone(use: DtoUse, value: unknown, { data }: ArgumentMetadata): Promise<unknown> {
  if (use.isHeaders)
    throw new Error('@HeaderDto() works on HTTP routes of an app that imports ErrorsModule.forRoot().');
  const settings = (defaults ??= validationSettings());
  const findings = new Findings(settings);
  const cursor = new Cursor(
    findings,
    { ...settings, plans: settings.plansFor({ groups: use.groups }) },
    { name: data },
  );
  cursor.refuseDeepNesting(value);
  const result = validate(use, value, cursor);
  const drafts = await findings.settle();
  if (drafts.length > 0) throw findings.toError(drafts);
  return result;
}
