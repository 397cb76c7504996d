import type { ApplicationConfig } from '@nestjs/core';
import { readMetadata, type Class } from '../support/classes.js';
import { isObject } from '../support/objects.js';
import {
  FILTER_CATCH_EXCEPTIONS,
  PARAMTYPES_METADATA,
  PROPERTY_DEPS_METADATA,
  SELF_DECLARED_DEPS_METADATA,
} from './metadata-keys.js';

export interface GlobalFilter {
  type: Class;
  /** The classes in its `@Catch()`. None stands for all. */
  catches: Class[];
  /** The tokens that it injects, and the classes of the objects that it holds. */
  dependencies: unknown[];
}

/** An app's global filters of every scope. */
export function globalFilters(config: ApplicationConfig): GlobalFilter[] {
  const instances = config.getGlobalFilters().filter(isObject) as object[];
  const heldBy = (filter: object) => Object.values(filter).map((member) => isObject(member) && member.constructor);
  return [
    ...instances.map((filter) => describe(filter.constructor as Class, heldBy(filter))),
    ...config
      .getGlobalRequestFilters()
      .flatMap(({ metatype, inject }) => (metatype ? describe(metatype as Class, inject ?? []) : [])),
  ];
}

function describe(type: Class, known: unknown[]): GlobalFilter {
  const list = <T>(key: string) => readMetadata<T[]>(key, type) ?? [];
  return {
    type,
    catches: list(FILTER_CATCH_EXCEPTIONS),
    dependencies: [
      ...known,
      ...list(PARAMTYPES_METADATA),
      ...list<{ param: unknown }>(SELF_DECLARED_DEPS_METADATA).map(({ param }) => param),
      ...list<{ type: unknown }>(PROPERTY_DEPS_METADATA).map((property) => property.type),
    ],
  };
}
