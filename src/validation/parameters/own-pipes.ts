import type { Class } from '../../support/classes.js';
import { isNil, isObject, isPlainObject } from '../../support/objects.js';
import type { EngineOptions } from '../engine/cursor.js';
import { clean, type Cleaning } from '../engine/plain-objects.js';
import { recheck, validate, type DtoType } from '../engine/validate.js';
import { noteDroppedKeys } from '../schemas/schema-keys.js';
import { validateSchema, type SchemaUse } from '../schemas/standard-schema.js';
import { isData } from '../values/containers.js';
import { BLANK, WRONG_TYPE, wrongType } from '../values/problems.js';
import { fromText, hasType, type TextType } from '../values/scalars.js';
import type { Argument, OwnPipe } from './argument.js';

// The module's own pipes. Each is a short call of the engine or of a schema.

/** Makes the instance and asks its rules. One that has been made already is only asked. */
export function instancePipe(type: Class, options: EngineOptions): OwnPipe {
  const dto = { type };
  return {
    options,
    measures: true,
    validate(argument, findings) {
      if (argument.isExempt) return;
      const cursor = argument.cursor(findings, options);
      if (argument.isMade) return void (argument.value = recheck(type, orEmpty(argument), cursor));
      if (argument.parameter.isMeasuredByPipe) cursor.unmeasured = argument.given;
      argument.value = validate(dto, orEmpty(argument), cursor);
      argument.isMade = true;
    },
  };
}

/** For `asDto`, `arrayOf`, `oneOf` and `@HeaderDto()`. */
export function namedDtoPipe(dto: DtoType, options: EngineOptions): OwnPipe {
  return {
    options,
    validate(argument, findings) {
      if (argument.isExempt) return;
      const value = dto.isList ? argument.value : orEmpty(argument);
      argument.value = validate(dto, value, argument.cursor(findings, options));
    },
  };
}

/** Asks the rules about an instance that is then thrown away: a later pipe makes the handler's value. */
export function rulesPipe(type: Class, options: EngineOptions): OwnPipe {
  return {
    options,
    validate(argument, findings) {
      if (argument.isExempt) return;
      const cursor = argument.cursor(findings, options);
      if (argument.isMade) recheck(type, orEmpty(argument), cursor);
      else validate({ type }, orEmpty(argument), cursor);
      if (options.plans.options.strays === 'whitelist')
        argument.value = clean(type, argument.value, cursor, { converts: false, hidesStrays: true });
    },
  };
}

/** Prepares the input for a pipe of the app's, which then makes the instance and asks the rules itself. */
export function cleaningPipe(type: Class, options: EngineOptions, cleaning: Cleaning): OwnPipe {
  return {
    options,
    validate(argument, findings) {
      if (!argument.isMade) argument.value = clean(type, argument.value, argument.cursor(findings, options), cleaning);
    },
  };
}

/** @param delivers The schema's output takes the place of the input. */
export function schemaPipe(use: SchemaUse, options: EngineOptions, delivers: boolean): OwnPipe {
  return {
    options,
    validate(argument, findings) {
      validateSchema(use, argument.value, argument.cursor(findings, options), (output) => {
        if (delivers) argument.value = output;
      });
    },
  };
}

/** Hints at the keys that a schema will drop, where one of the app's pipes runs it. */
export function droppedKeysPipe(schema: unknown, options: EngineOptions): OwnPipe {
  return {
    options,
    validate: (argument, findings) =>
      noteDroppedKeys(schema, argument.value, undefined, argument.cursor(findings, options)),
  };
}

/** For `@Query('page') page: number`. TypeScript does not record whether it is optional, so a missing one passes. */
export function scalarPipe(text: TextType, options: EngineOptions): OwnPipe {
  return {
    options,
    validate(argument, findings) {
      const { value, given, origin } = argument;
      const isPipesOwn = value !== given && isObject(value) && !Array.isArray(value) && !isPlainObject(value);
      if (!origin.isText || isNil(value) || isPipesOwn) return;
      const type = text.type ?? 'array';
      const cursor = argument.cursor(findings, options);
      const converted = (argument.value = fromText(value, text));
      if (value === '' && type !== 'string') cursor.report(BLANK);
      else if (!hasType(converted, type)) cursor.report(wrongType(type, value));
      else if (Array.isArray(converted))
        cursor.mapItems(converted, (item) => (isData(item) || Array.isArray(item)) && cursor.report(WRONG_TYPE.string));
    },
  };
}

/** No body is an empty object. */
function orEmpty({ value }: Argument): unknown {
  return value === undefined ? {} : value;
}
