import type { Class } from '../../support/classes.js';
import { isNil, isObject, isPlainObject } from '../../support/objects.js';
import type { Standard } from '../cursor.js';
import { clean, type Cleaning } from '../dtos/clean.js';
import { recheckDto, validateDto, validateDtos } from '../dtos/dto.js';
import { BLANK, WRONG_TYPE } from '../problems.js';
import { noteDroppedKeys } from '../schemas/schema-keys.js';
import { validateSchema, type SchemaUse } from '../schemas/standard-schema.js';
import { fromText, hasType, type TextType } from '../input/text-values.js';
import type { Gate, Passage } from './passage.js';

/** Makes the instance and asks its rules. One that has been made already is only asked. */
export function dtoGate(type: Class, standard: Standard): Gate {
  return {
    standard,
    measures: true,
    judge(passage, findings) {
      if (passage.isExempt) return;
      const cursor = passage.cursor(findings, standard);
      if (passage.isUnmeasured && !passage.isMade) cursor.unmeasured = passage.given;
      passage.value = (passage.isMade ? recheckDto : validateDto)(type, orEmpty(passage), cursor);
      passage.isMade = true;
    },
  };
}

/** For `asDto`, `arrayOf` and `@HeaderDto()`. */
export function namedDtoGate(type: Class, standard: Standard, isList: boolean, isPartial?: boolean): Gate {
  return {
    standard,
    judge(passage, findings) {
      const cursor = passage.cursor(findings, standard);
      passage.value = isList
        ? validateDtos(type, passage.value, cursor, isPartial)
        : validateDto(type, orEmpty(passage), cursor, isPartial);
    },
  };
}

/** Asks the rules about an instance that is then thrown away: a later step makes the handler's value. */
export function trialGate(type: Class, standard: Standard): Gate {
  return {
    standard,
    judge(passage, findings) {
      if (passage.isExempt) return;
      const cursor = passage.cursor(findings, standard);
      (passage.isMade ? recheckDto : validateDto)(type, orEmpty(passage), cursor);
      if (standard.plans.options.strays === 'whitelist')
        passage.value = clean(type, passage.value, cursor, { convertsText: false, hidesStrays: true });
    },
  };
}

export function cleaningGate(type: Class, standard: Standard, cleaning: Cleaning): Gate {
  return {
    standard,
    judge(passage, findings) {
      if (!passage.isMade) passage.value = clean(type, passage.value, passage.cursor(findings, standard), cleaning);
    },
  };
}

/** @param delivers The schema's output takes the place of the input. */
export function schemaGate(use: SchemaUse, standard: Standard, delivers: boolean): Gate {
  return {
    standard,
    judge(passage, findings) {
      validateSchema(use, passage.value, passage.cursor(findings, standard), (output) => {
        if (delivers) passage.value = output;
      });
    },
  };
}

/** Hints at the keys that a schema will drop, where one of the app's pipes runs it. */
export function droppedKeysGate(schema: unknown, standard: Standard): Gate {
  return {
    standard,
    judge: (passage, findings) => noteDroppedKeys(schema, passage.value, undefined, passage.cursor(findings, standard)),
  };
}

/** TypeScript does not record whether a parameter is optional, so a missing one passes. */
export function scalarGate(text: TextType, standard: Standard): Gate {
  return {
    standard,
    judge(passage, findings) {
      const { value, origin } = passage;
      const isPipesOwn = value !== passage.given && isObject(value) && !Array.isArray(value) && !isPlainObject(value);
      if (!origin.isText || isNil(value) || isPipesOwn) return;
      const type = text.type ?? 'array';
      const isEmpty = value === '' && type !== 'string';
      passage.value = isEmpty ? undefined : fromText(value, text, origin.isForm);
      if (isEmpty ? !origin.dropsEmpty : !hasType(passage.value, type))
        passage.cursor(findings, standard).report(isEmpty ? BLANK : WRONG_TYPE[type]);
    },
  };
}

/** No body is an empty object. */
function orEmpty({ value }: Passage): unknown {
  return value === undefined ? {} : value;
}
