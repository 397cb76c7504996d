import { isPipeable } from '../../nest/parameters.js';
import type { Declaration } from '../../nest/route-metadata.js';
import type { Class } from '../../support/classes.js';
import type { EngineOptions } from '../engine/cursor.js';
import { isValidating, type AppPipe } from '../pipes/app-pipes.js';
import { dtoUseOf, type DtoUse } from '../pipes/dto.pipe.js';
import { isParsePipe, traced } from '../pipes/parse-pipes.js';
import { hasRules } from '../plans/class-validator.js';
import { isStandardSchema, schemaOfClass, type StandardSchema } from '../schemas/standard-schema.js';
import type { TextType } from '../values/scalars.js';
import type { ValidationSettings } from '../validation.options.js';
import { cleaningOptions, optionsOf, pipesInPlaceOf, validatorsOf, type Validator } from './stock-pipes.js';
import {
  cleaningPipe,
  droppedKeysPipe,
  instancePipe,
  namedDtoPipe,
  scalarPipe,
  schemaPipe,
  rulesPipe,
} from './own-pipes.js';
import type { Pipe } from './argument.js';
import { tracedClassPipe, noteInstance, plainPipe, tracedSchemaPipe } from './wrapped-pipes.js';
import { isClientInput, schemaOf, targetOf, type Target } from './targets.js';

/** How much of the module a route gets. `hints` is `UnpermittedParamsInterceptor` under `validation: false`. */
export type Reach = 'all' | 'hints' | 'none';

/** The pipes of one parameter: the app's in their order, with the module's own among them. */
export interface ParameterPipes {
  target?: Target;
  pipes: Pipe[];
  /** For a DTO that arrives as text, which the parameter's own pipe is there to read. That pipe then runs first. */
  textPipes?: Pipe[];
}

/** `undefined` where the module has no part in the parameter. */
export function pipesFor(
  parameter: Declaration,
  appPipes: AppPipe[],
  settings: ValidationSettings,
  reach: Reach,
): ParameterPipes | undefined {
  if (!isPipeable(parameter.type)) return undefined;
  const target = targetAmong(parameter, appPipes);
  const list = (order: AppPipe[], readers = 0) => new PipeList(parameter, order, settings).make(target, reach, readers);
  const pipes = list(appPipes);
  if (!pipes) return undefined;

  const firstLocal = appPipes.findIndex(({ scope }) => scope === 'parameter');
  if (reach !== 'all' || target?.kind !== 'dto' || target.use || firstLocal < 0 || isValidating(appPipes[firstLocal]))
    return { target, pipes };
  const end = appPipes.findIndex((pipe, index) => index > firstLocal && isValidating(pipe));
  const head = end < 0 ? appPipes : appPipes.slice(0, end);
  const readers = head.filter((pipe) => !isValidating(pipe));
  const reordered = [...readers, ...head.filter(isValidating), ...appPipes.slice(head.length)];
  return { target, pipes, textPipes: list(reordered, end < 0 ? readers.length : 0) };
}

/** A pipe's `expectedType` stands in for a type that TypeScript has erased. */
export function targetAmong(parameter: Declaration, pipes: readonly AppPipe[]): Target | undefined {
  const expected = pipes.map(({ forClasses }) => forClasses?.expectedType).find(hasRules);
  const target = targetOf(hasRules(parameter.metatype) || !expected ? parameter : { ...parameter, metatype: expected });
  return target?.kind === 'scalar' && pipes.some(({ pipe }) => isParsePipe(pipe)) ? undefined : target;
}

/** Edits the app's list of pipes: it replaces those that validate, and inserts the module's own where there is none. */
class PipeList {
  private readonly replaced = new Map<AppPipe, Pipe[]>();
  private readonly inserted: [index: number, pipe: Pipe][] = [];
  /** Without a validating pipe, the module is the last of the global pipes. */
  private readonly ownPlace: number;

  constructor(
    private readonly parameter: Declaration,
    private readonly pipes: AppPipe[],
    private readonly settings: ValidationSettings,
  ) {
    this.ownPlace = pipes.filter(({ scope }) => scope === 'global').length;
  }

  /** @param readers The number of pipes at the start that read a DTO's text. What they make of it may be final. */
  make(target: Target | undefined, reach: Reach, readers: number): Pipe[] | undefined {
    if (target?.use) this.addNamedDto(target.use, reach);
    else if (reach === 'hints') this.addHints(target);
    else if (reach === 'all') {
      const hasOutput = this.addSchemas(target);
      if (target?.kind === 'scalar') this.addScalar(target.text);
      else if (target?.type) this.addClass(target.type, hasOutput, readers);
      this.traceOtherClassPipes();
    }
    if (this.replaced.size + this.inserted.length === 0) return undefined;

    const before = (index: number) => this.inserted.flatMap(([at, pipe]) => (at === index ? [pipe] : []));
    const all = this.pipes.flatMap((appPipe, index) => [
      ...before(index),
      ...(this.replaced.get(appPipe) ?? [plainPipe(traced(appPipe.pipe, this.parameter, this.settings.maxErrors))]),
    ]);
    return [...all, ...before(this.pipes.length)];
  }

  private addClass(type: Class, followsSchema: boolean, readers: number): void {
    const { pipes, settings } = this;
    const validators = validatorsOf(type, this.parameter.metatype, pipes);
    for (const validator of validators)
      this.replaced.set(validator, pipesInPlaceOf(validator, validators, pipes, type, settings));
    if (readers > 0) this.inserted.push([readers, noteInstance(type, true, validators.length > 0)]);
    if (validators.length > 0) return;

    if (followsSchema) {
      // The schema says which keys there are, and its output is the handler's.
      const plans = settings.plansFor({ ...settings.plans.options, strays: 'keep' });
      this.inserted.push([pipes.length, rulesPipe(type, { ...this.ownOptions(false), plans })]);
      return;
    }
    const place = readers || this.ownPlace;
    if (place > 0 && readers === 0) this.inserted.push([place, noteInstance(type, false, false)]);
    this.inserted.push([place, instancePipe(type, settings)]);
  }

  /** `asDto` and its kin say where and what to validate. The app's first stock pipe only lends them its options. */
  private addNamedDto(use: DtoUse, reach: Reach): void {
    const { pipes, settings } = this;
    const validators = pipes.filter((pipe): pipe is Validator => !!pipe.forClasses);
    const lender = validators.find(({ forClasses }) => forClasses.isStock && forClasses.isPlannable);
    const base =
      lender && reach === 'all' && !use.isHeaders
        ? optionsOf(lender, validators, settings)
        : this.ownOptions(reach !== 'none');
    const { options } = base.plans;
    const strays = options.strays === 'defer' ? undefined : options.strays;
    const plans = settings.plansFor({ ...options, strays, groups: use.groups ?? options.groups });

    for (const validator of validators) {
      // A subclass may do more than validate, so it runs. It sees an erased type, and leaves the DTO alone.
      this.replaced.set(
        validator,
        validator.forClasses.isStock ? [] : [plainPipe(validator.pipe, { metatype: Object })],
      );
    }
    const own = namedDtoPipe(use, { ...base, plans });
    const terseStatus = lender?.forClasses.isTerse ? base.status : undefined;
    this.replaced.set(
      pipes.find(({ pipe }) => dtoUseOf(pipe))!,
      [{ ...own, terseStatus }],
    );
  }

  /** Returns whether a schema's output takes the place of the input. */
  private addSchemas(target: Target | undefined): boolean {
    const { parameter, pipes } = this;
    const hasClassPipe = !!target?.type && validatorsOf(target.type, parameter.metatype, pipes).length > 0;
    const engineOptions = this.ownOptions(isClientInput(parameter) && !hasClassPipe);
    const takesNothingAsEmpty = isClientInput(parameter) && !target?.name;
    const schema = schemaOf(parameter);
    let isEnforced = false;

    for (const appPipe of pipes) {
      const own = this.schemaRunBy(appPipe);
      if (!own) continue;
      const { isStock, transforms = true, validateOptions: options } = appPipe.forSchemas ?? {};
      const use = { schema: own, options, takesNothingAsEmpty, dropsPrototypeKeys: true };
      const isRepeat = isStock && isEnforced && !options;
      const inItsPlace = isStock
        ? schemaPipe(use, engineOptions, transforms)
        : tracedSchemaPipe(appPipe, own, engineOptions);
      this.replaced.set(appPipe, isRepeat ? [] : [inItsPlace]);
      isEnforced ||= own === schema;
    }
    if (schema && !isEnforced) {
      // Beside a `ValidationPipe` the schema only has a veto, and it looks at the input before that pipe does.
      const place = hasClassPipe ? pipes.findIndex(({ forClasses }) => forClasses) : this.ownPlace;
      this.inserted.push([place, schemaPipe({ schema, takesNothingAsEmpty }, engineOptions, !hasClassPipe)]);
    }
    return !!schema || this.replaced.size > 0;
  }

  private schemaRunBy({ forSchemas, forZod }: AppPipe): StandardSchema | undefined {
    const { parameter } = this;
    if (forZod) {
      const given = forZod.schemaOrDto ?? parameter.metatype;
      return schemaOfClass(given) ?? (forZod.schemaOrDto && isStandardSchema(given) ? given : undefined);
    }
    const isAsked = forSchemas && (forSchemas.isStock || forSchemas.validatesCustom || isClientInput(parameter));
    return isAsked && isStandardSchema(parameter.schema) ? parameter.schema : undefined;
  }

  /** A pipe that got text still gets text, so the module's pipe is where the app converted, or else after the shared pipes. */
  private addScalar(text: TextType): void {
    const { pipes } = this;
    const converter = pipes.findIndex(({ forClasses }) => forClasses?.transforms);
    const place = converter < 0 ? pipes.filter(({ scope }) => scope !== 'parameter').length : converter;
    for (const pipe of pipes.filter(({ forClasses }) => forClasses?.isStock)) this.replaced.set(pipe, []);
    this.inserted.push([place, scalarPipe(text, this.settings)]);
  }

  /** Such as a pipe with `validateCustomDecorators`. The value's keys are not the client's, so the pipe does it all. */
  private traceOtherClassPipes(): void {
    for (const pipe of this.pipes.filter((other) => other.forClasses && !this.replaced.has(other))) {
      const type = pipe.forClasses!.expectedType ?? this.parameter.metatype;
      if (hasRules(type)) this.replaced.set(pipe, [tracedClassPipe(pipe, type, this.settings)]);
    }
  }

  private addHints(target: Target | undefined): void {
    const { pipes, settings } = this;
    if (target?.kind === 'schema') this.inserted.push([this.ownPlace, droppedKeysPipe(target.schema, settings)]);
    if (target?.kind !== 'dto') return;
    const validators = validatorsOf(target.type, this.parameter.metatype, pipes);
    const cleaning = { converts: false, hidesStrays: !!validators.at(0)?.forClasses.transforms };
    const place = validators.length > 0 ? pipes.indexOf(validators[0]) : this.ownPlace;
    this.inserted.push([place, cleaningPipe(target.type, cleaningOptions(validators, settings), cleaning)]);
  }

  private ownOptions(hints: boolean): EngineOptions {
    const { plans, status } = this.settings;
    return { plans, status, strays: hints ? undefined : 'ignore' };
  }
}
