import { TypeMetadataStorage } from '@nestjs/graphql';
import { pathOf, type ErrorEntry, type Path } from '../errors/entry.js';
import { lineage } from '../support/classes.js';
import type { ValidatedParameter } from '../validation/parameters/handler-validator.js';

/** Gives pointers the client's names: Nest hands a `@Field({ name })` to the pipes under its property's name. */
export function withSchemaNames(entries: ErrorEntry[], parameters: ValidatedParameter[]): ErrorEntry[] {
  return entries.map((entry) => {
    const path = pathOf(entry);
    const named = parameters.find(({ target }) => target?.name === path[0]);
    const { target } = named ?? parameters.find(({ target }) => target && !target.name) ?? {};
    if (path.length === 0 || !target) return entry;
    const renamed = named ? [path[0], ...rename(path.slice(1), target.type)] : rename(path, target.type);
    return { ...entry, pointer: renamed.join('.') };
  });
}

function rename([key, ...rest]: Path, type: unknown): Path {
  if (key === undefined) return [];
  const field = fieldsOf(type).find(({ name }) => name === key);
  if (field) return [field.schemaName, ...rename(rest, field.typeFn())];
  return [key, ...(/^\d+$/.test(String(key)) ? rename(rest, type) : rest)];
}

function fieldsOf(type: unknown) {
  return lineage(type).flatMap((one) => {
    const metadata =
      TypeMetadataStorage.getInputTypeMetadataByTarget(one) ?? TypeMetadataStorage.getArgumentsMetadataByTarget(one);
    return metadata?.properties ?? [];
  });
}
