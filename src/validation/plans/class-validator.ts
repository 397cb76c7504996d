import * as classValidator from 'class-validator';
import type { MetadataStorage, ValidationArguments, ValidatorConstraintInterface } from 'class-validator';
import { watchRejection } from '../../support/callbacks.js';
import { lineage, type Class } from '../../support/classes.js';
import { asText, isObject, type Dictionary } from '../../support/objects.js';
import type { PlanOptions } from './plan-options.js';
import type { Problem } from '../values/problems.js';
import { constantProblem, meaningOf, type Meaning } from './rule-meanings.js';

// Reads class-validator's metadata for the plans.

export type Metadata = ReturnType<MetadataStorage['getTargetValidationMetadatas']>[number];
type Constraint = ReturnType<MetadataStorage['getTargetValidatorConstraints']>[number];

export type Condition = (object: object, value: unknown) => unknown;

/** One decorator on one property. */
export interface Rule {
  name: string;
  owner: Class;
  property: string;
  constraints: unknown[];
  each: boolean;
  /** Its `validateIf` option. */
  condition?: Condition;
  /** Only class-validator's own rules have one. */
  meaning?: Meaning;
  /** What its failure means, where that is the same for every value. */
  problem?: Problem;
  validator(): ValidatorConstraintInterface;
  /** The app's `@ValidatorConstraint` class. */
  constraintClass?: Class;
  ownMessage?: string | ((args: ValidationArguments) => string);
  ownCode?: string;
}

export interface PropertyRules {
  property: string;
  conditions: Condition[];
  /** One of them may be the app's own: it does not have the name of `@IsOptional()`. */
  hasOwnCondition: boolean;
  /** All of them read as `@IsOptional()`. A minifier could make the app's own read so, so it is only for warnings. */
  seemsOptional: boolean;
  /** In the order of the source. */
  rules: Rule[];
  nested?: Rule;
  awaitsPromise: boolean;
}

/** The name of `@RecordOf`'s rule, by which a plan knows it also where a mapped type has copied it. */
export const RECORD_OF = 'isRecordOf';

const { ValidationTypes, getMetadataStorage } = classValidator;
const BUILT_IN_NAMES = new Set<unknown>(Object.values(classValidator).filter((value) => typeof value === 'string'));
const NESTED_MESSAGE = 'nested property $property must be either object or array';
const NESTED_VALIDATOR: ValidatorConstraintInterface = { validate: isObject };

/** The properties that a class declares, inherited ones first. */
export function propertiesOf(type: Class, options: PlanOptions): PropertyRules[] {
  const active = metadataOf(type, options);
  const declared = lineage(type)
    .reverse()
    .flatMap((ancestor) => metadataByClass().get(ancestor) ?? []);
  return [...new Set(declared.map(({ propertyName }) => propertyName))].flatMap((property) => {
    const all = active.filter(({ propertyName }) => propertyName === property);
    const of = (...types: string[]) => all.filter((metadata) => types.includes(metadata.type));
    if (all.length === 0) return [];
    const rules = of(ValidationTypes.IS_DEFINED, ValidationTypes.CUSTOM_VALIDATION).reverse().flatMap(toRules);
    const conditions = of(ValidationTypes.CONDITIONAL_VALIDATION);
    return {
      property,
      conditions: conditions.map(({ constraints }) => watched(constraints[0] as Condition)),
      rules,
      hasOwnCondition: conditions.some(({ name }) => name !== 'isOptional'),
      seemsOptional: conditions.length > 0 && conditions.every(readsAsOptional),
      nested:
        of(ValidationTypes.NESTED_VALIDATION).flatMap(toRules).at(0) ?? rules.find(({ name }) => name === RECORD_OF),
      awaitsPromise: of(ValidationTypes.PROMISE_VALIDATION).length > 0,
    };
  });
}

export function hasRules(type: unknown): type is Class {
  return lineage(type).some((ancestor) => metadataByClass().has(ancestor));
}

/** The rules for a property of this name: those of one class, or where that is not known, of every class. */
export function rulesNamed(property: string, type?: Class): Rule[] {
  return (type ? [metadataOf(type)] : [...metadataByClass().values()]).flatMap((all) =>
    all.filter(({ propertyName }) => propertyName === property).flatMap(toRules),
  );
}

export function isDefaultNestedMessage(message: string): boolean {
  return message.endsWith('must be either object or array');
}

export function argumentsFor(
  { property, constraints }: Rule,
  object: object,
  value: unknown,
  targetName: string,
): ValidationArguments {
  return { targetName, property, object, value, constraints };
}

/** The message that class-validator would give. */
export function messageOf(rule: Rule, args: ValidationArguments): string {
  const message = rule.ownMessage ?? rule.validator().defaultMessage?.(args) ?? '';
  const text: unknown = watchRejection("A rule's message", typeof message === 'function' ? message(args) : message);
  if (typeof text !== 'string') return '';
  // In one pass, so that a value which looks like a token stays text.
  return text.replace(/\$(?:constraint(\d+)|value|property|target)/g, (token, position?: string) => {
    if (position)
      return Number(position) <= (rule.constraints?.length ?? 0)
        ? constraintText(rule.constraints[Number(position) - 1])
        : token;
    if (token === '$value')
      return ['string', 'number', 'boolean'].includes(typeof args.value) ? String(args.value) : token;
    return (token === '$property' && args.property) || args.targetName;
  });
}

function constraintText(constraint: unknown): string {
  return Array.isArray(constraint) ? constraint.join(', ') : String(constraint);
}

/** Each class's own metadata. */
export function metadataByClass(): Map<unknown, Metadata[]> {
  return Reflect.get(getMetadataStorage(), 'validationMetadatas') as Map<unknown, Metadata[]>;
}

/** With what the class inherits. It searches every class of the app. */
function metadataOf(type: Class, { groups, always = false, strictGroups = false }: PlanOptions = {}): Metadata[] {
  return getMetadataStorage().getTargetValidationMetadatas(type, '', always, strictGroups, groups && [...groups]);
}

const rulesByMetadata = new WeakMap<Metadata, Rule[]>();

function toRules(metadata: Metadata): Rule[] {
  const rules = rulesByMetadata.get(metadata) ?? readRules(metadata);
  rulesByMetadata.set(metadata, rules);
  return rules;
}

function readRules(metadata: Metadata): Rule[] {
  const { message, context, validateIf } = metadata as {
    message?: Rule['ownMessage'];
    context?: { code?: unknown };
    validateIf?: Condition;
  };
  const common = {
    owner: metadata.target as Class,
    property: metadata.propertyName,
    constraints: metadata.constraints as unknown[],
    each: !!metadata.each,
    condition: validateIf && watched(validateIf),
    ownMessage: !message || (typeof message === 'string' && message.endsWith(NESTED_MESSAGE)) ? undefined : message,
    ownCode: asText(context?.code),
  };
  if (metadata.type === ValidationTypes.NESTED_VALIDATION || metadata.name === RECORD_OF) {
    return [
      {
        ...common,
        name: metadata.name ?? metadata.type,
        meaning: meaningOf('isObject'),
        validator: () => NESTED_VALIDATOR,
      },
    ];
  }
  return getMetadataStorage()
    .getTargetValidatorConstraints(metadata.constraintCls)
    .map((constraint) => {
      const validator = validatorOf(constraint);
      const name = constraint.name || metadata.type;
      const meaning = isBuiltIn(constraint, metadata) ? meaningOf(name) : undefined;
      const problem = meaning && constantProblem(name, common.constraints);
      const constraintClass = isWrapper(constraint) ? undefined : (constraint.target as Class);
      return { ...common, name, meaning, problem, validator, constraintClass };
    });
}

function watched(condition: Condition): Condition {
  return (object, value) => watchRejection("A rule's condition", condition(object, value));
}

/** What one of class-validator's own decorators records. */
function probe(decorator: PropertyDecorator): Metadata {
  class Probe {}
  decorator(Probe.prototype, 'nestjs-rescue:probe');
  const [metadata] = metadataByClass().get(Probe)!;
  metadataByClass().delete(Probe);
  return metadata;
}

let optionalSource: string | undefined;

/** class-validator 0.14.1 gives `@IsOptional()` no name, so it is told by the source of its condition. */
function readsAsOptional({ constraints }: Metadata): boolean {
  optionalSource ??= String(probe(classValidator.IsOptional()).constraints[0]);
  return String(constraints[0]) === optionalSource;
}

let wrapperSource: string | undefined;

/**
 * `registerDecorator` wraps a validator object in a class that has no state and nothing to inject. It is told by its
 * source, compared with that of a built-in rule's, as a minifier changes its name.
 */
function isWrapper({ target }: Constraint): boolean {
  const sourceOf = (type: Class) => `${String(type)}${String((type.prototype as Dictionary).validate)}`;
  wrapperSource ??= sourceOf(probe(classValidator.IsString()).constraintCls as Class);
  return sourceOf(target as Class) === wrapperSource;
}

function validatorOf(constraint: Constraint): Rule['validator'] {
  // An app's class is looked up each time, because `useContainer` may come later.
  if (!isWrapper(constraint)) return () => constraint.instance;
  const validator = new (constraint.target as new () => ValidatorConstraintInterface)();
  return () => validator;
}

/** An app may give its own decorator a name such as `isPhoneNumber`. Its message then tells it apart. */
function isBuiltIn(constraint: Constraint, { constraints }: Metadata): boolean {
  if (!isWrapper(constraint) || constraint.async || !BUILT_IN_NAMES.has(constraint.name)) return false;
  try {
    const message = validatorOf(constraint)().defaultMessage?.({
      constraints,
      value: '',
      object: {},
      property: '',
      targetName: '',
    });
    return !!message?.includes('$property');
  } catch {
    return false;
  }
}
