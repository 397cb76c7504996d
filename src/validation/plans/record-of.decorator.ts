import type { Type } from '@nestjs/common';
import { plainToInstance, Transform, type TransformFnParams } from 'class-transformer';
import { validate, ValidateBy, type ValidationOptions } from 'class-validator';
import { isRecord, orUndefined } from '../../support/objects.js';
import { scalarTypeOf } from '../values/scalars.js';
import { RECORD_TYPE } from './class-transformer.js';
import { RECORD_OF } from './class-validator.js';

/**
 * `@RecordOf(() => Seat) seats: Record<string, Seat>` validates each value of an object whose keys are the client's.
 * A plan reads the record itself. The transform and the rule are for a pipe or for code that uses the two libraries.
 */
export function RecordOf(typeOf: () => Type<object>, options?: ValidationOptions): PropertyDecorator {
  if (scalarTypeOf(orUndefined(typeOf))) throw new TypeError('@RecordOf() needs a DTO class. For scalars, use a Map.');
  const toInstances = ({ value, options: given }: TransformFnParams): unknown =>
    isRecord(value)
      ? Object.fromEntries(Object.entries(value).map(([key, item]) => [key, plainToInstance(typeOf(), item, given)]))
      : value;
  const isValid = async (item: unknown) =>
    item instanceof typeOf() && (await validate(item, { whitelist: true, forbidUnknownValues: false })).length === 0;
  const validator = {
    validate: async (value: unknown) =>
      isRecord(value) && (await Promise.all(Object.values(value).map(isValid))).every(Boolean),
    defaultMessage: () => '$property must be an object whose values are valid',
  };
  return (target, property) => {
    Transform(Object.assign(toInstances, { [RECORD_TYPE]: typeOf }), { toClassOnly: true })(target, property);
    ValidateBy({ name: RECORD_OF, validator }, options)(target, property);
  };
}
