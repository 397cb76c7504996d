import { getMetadataStorage, IsOptional, ValidationTypes, type MetadataStorage } from 'class-validator';
import { lineage, type Class } from '../../support/classes.js';
import { isPlainObject } from '../../support/objects.js';
import { RECORD_OF } from './class-validator.js';

// class-validator's metadata as each class has declared it, before inheritance. A plan has only the outcome.

type Metadata = ReturnType<MetadataStorage['getTargetValidationMetadatas']>[number];

export interface Decorator {
  property: string;
  isCondition: boolean;
  isOptional: boolean;
  isNested: boolean;
  constraintClass?: Class;
}

const byClass = () => Reflect.get(getMetadataStorage(), 'validationMetadatas') as Map<unknown, Metadata[]>;
const isCondition = ({ type }: Metadata) => type === ValidationTypes.CONDITIONAL_VALIDATION;

let optionalSource: string | undefined;

/** class-validator 0.14.1 gives `@IsOptional()` no name, so it is told by the source of its condition. */
function isOptional({ constraints }: Metadata): boolean {
  if (optionalSource === undefined) {
    class Probe {}
    IsOptional()(Probe.prototype, 'nestjs-rescue:probe');
    optionalSource = String(byClass().get(Probe)![0].constraints[0]);
    byClass().delete(Probe);
  }
  return String(constraints[0]) === optionalSource;
}

export function ownDecoratorsOf(type: Class): Decorator[] {
  return (byClass().get(type) ?? []).map((metadata) => ({
    property: metadata.propertyName,
    isCondition: isCondition(metadata),
    isOptional: isCondition(metadata) && isOptional(metadata),
    isNested: metadata.type === ValidationTypes.NESTED_VALIDATION || metadata.name === RECORD_OF,
    constraintClass: metadata.constraintCls as Class | undefined,
  }));
}

export function allDecoratorsOf(type: Class): Decorator[] {
  return lineage(type).flatMap(ownDecoratorsOf);
}

/**
 * The properties that `PartialType` has made optional, also where another mapped type has copied them since. A mapped
 * type's rules are plain copies, and only `PartialType` adds decorators of its own to them.
 */
export function partialPropertiesOf(type: Class): string[] {
  const isAdded = ({ constraints }: Metadata, all: Metadata[]) =>
    all.some((other) => other.constraints === constraints && !isPlainObject(other)) && all.some(isPlainObject);
  const mapped = lineage(type).map((ancestor) => byClass().get(ancestor) ?? []);
  return mapped.flatMap((own) =>
    own
      .filter(isCondition)
      .filter((condition) =>
        (isPlainObject(condition) ? [...byClass().values()] : [own]).some((all) => isAdded(condition, all)),
      )
      .map(({ propertyName }) => propertyName),
  );
}
