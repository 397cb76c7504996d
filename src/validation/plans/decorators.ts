import { ValidationTypes } from 'class-validator';
import { lineage, type Class } from '../../support/classes.js';
import { isPlainObject } from '../../support/objects.js';
import { metadataByClass, RECORD_OF, type Metadata } from './class-validator.js';

// class-validator's metadata as each class has declared it, before inheritance. A plan has only the outcome.

export interface Decorator {
  property: string;
  isCondition: boolean;
  isNested: boolean;
  constraintClass?: Class;
}

const isCondition = ({ type }: Metadata) => type === ValidationTypes.CONDITIONAL_VALIDATION;

export function ownDecoratorsOf(type: Class): Decorator[] {
  return (metadataByClass().get(type) ?? []).map((metadata) => ({
    property: metadata.propertyName,
    isCondition: isCondition(metadata),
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
  const mapped = lineage(type).map((ancestor) => metadataByClass().get(ancestor) ?? []);
  return mapped.flatMap((own) =>
    own
      .filter(isCondition)
      .filter((condition) =>
        (isPlainObject(condition) ? [...metadataByClass().values()] : [own]).some((all) => isAdded(condition, all)),
      )
      .map(({ propertyName }) => propertyName),
  );
}
