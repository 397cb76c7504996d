import { isPipeable, type RouteParameter } from '../../nest/parameters.js';
import type { Declaration } from '../../nest/route-metadata.js';
import type { Class } from '../../support/classes.js';
import type { Standard } from '../cursor.js';
import { isValidating, type AppPipe } from '../pipes/app-pipes.js';
import { dtoUseOf, type DtoOptions } from '../decorators/dto.pipe.js';
import { isParsePipe, traced } from '../pipes/parse-pipes.js';
import { hasRules } from '../plans/class-validator.js';
import { isStandardSchema, schemaOfClass, type StandardSchema } from '../schemas/standard-schema.js';
import type { TextType } from '../input/text-values.js';
import type { ValidationSettings } from '../validation-settings.js';
import { cleaningStandard, standardOf, stepsInPlaceOf, validatorsOf, type Validator } from './class-steps.js';
import { cleaningGate, droppedKeysGate, dtoGate, namedDtoGate, scalarGate, schemaGate, trialGate } from './gates.js';
import type { Step } from './passage.js';
import { classPipeRun, noteInstance, plainRun, schemaPipeRun } from './pipe-runs.js';
import { isClientInput, schemaOf, targetOf, type Target } from './targets.js';

/** How much of the module a route gets. `hints` is `UnpermittedParamsInterceptor` under `validation: false`. */
export type Reach = 'all' | 'hints' | 'none';

/** The steps of one parameter: the app's pipes in their order, with this module's gates among them. */
export interface Chain {
  target?: Target;
  steps: Step[];
  /** For a DTO that arrives as text, which the parameter's own pipe is there to read. */
  textSteps?: Step[];
}

/** `undefined` where the module has no part in the parameter. */
export function chainOf(
  parameter: RouteParameter,
  pipes: AppPipe[],
  settings: ValidationSettings,
  reach: Reach,
): Chain | undefined {
  if (!isPipeable(parameter.type)) return undefined;
  const target = targetAmong(parameter, pipes);
  const lay = (order: AppPipe[], readers = 0) => new Layout(parameter, order, settings).lay(target, reach, readers);
  const steps = lay(pipes);
  if (!steps) return undefined;

  const firstOwn = pipes.findIndex(({ scope }) => scope === 'parameter');
  if (reach !== 'all' || target?.kind !== 'dto' || target.use || firstOwn < 0 || isValidating(pipes[firstOwn]))
    return { target, steps };
  const end = pipes.findIndex((pipe, index) => index > firstOwn && isValidating(pipe));
  const head = end < 0 ? pipes : pipes.slice(0, end);
  const readers = head.filter((pipe) => !isValidating(pipe));
  const reordered = [...readers, ...head.filter(isValidating), ...pipes.slice(head.length)];
  return { target, steps, textSteps: lay(reordered, end < 0 ? readers.length : 0) };
}

/** A pipe's `expectedType` stands in for a type that TypeScript has erased. */
export function targetAmong(parameter: Declaration, pipes: readonly AppPipe[]): Target | undefined {
  const expected = pipes.map(({ forClasses }) => forClasses?.expectedType).find(hasRules);
  const target = targetOf(hasRules(parameter.metatype) || !expected ? parameter : { ...parameter, metatype: expected });
  return target?.kind === 'scalar' && pipes.some(({ pipe }) => isParsePipe(pipe)) ? undefined : target;
}

class Layout {
  private readonly replaced = new Map<AppPipe, Step[]>();
  private readonly inserted: [index: number, step: Step][] = [];
  /** Without a validating pipe, the module is the last of the global pipes. */
  private readonly ownPlace: number;

  constructor(
    private readonly parameter: RouteParameter,
    private readonly pipes: AppPipe[],
    private readonly settings: ValidationSettings,
  ) {
    this.ownPlace = pipes.filter(({ scope }) => scope === 'global').length;
  }

  /** @param readers The number of pipes at the start that read a DTO's text. What they make of it may be final. */
  lay(target: Target | undefined, reach: Reach, readers: number): Step[] | undefined {
    if (target && 'use' in target && target.use) this.layNamedDto(target.type, target.use, target, reach);
    else if (reach === 'hints') this.layHints(target);
    else if (reach === 'all') {
      const hasOutput = this.laySchemas(target);
      if (target?.kind === 'scalar') this.layScalar(target.text);
      else if (target?.type) this.layClass(target.type, hasOutput, readers);
      this.traceOtherClassPipes();
    }
    if (this.replaced.size + this.inserted.length === 0) return undefined;

    const before = (index: number) => this.inserted.flatMap(([at, step]) => (at === index ? [step] : []));
    const steps = this.pipes.flatMap((appPipe, index) => [
      ...before(index),
      ...(this.replaced.get(appPipe) ?? [plainRun(traced(appPipe.pipe, this.parameter))]),
    ]);
    return [...steps, ...before(this.pipes.length)];
  }

  private layClass(type: Class, followsSchema: boolean, readers: number): void {
    const { pipes, settings } = this;
    const validators = validatorsOf(type, this.parameter.metatype, pipes);
    for (const validator of validators)
      this.replaced.set(validator, stepsInPlaceOf(validator, validators, pipes, type, settings));
    if (readers > 0) this.inserted.push([readers, noteInstance(type, true, validators.length > 0)]);
    if (validators.length > 0) return;

    if (followsSchema) {
      // The schema says which keys there are, and its output is the handler's.
      const plans = settings.plansFor({ ...settings.plans.options, strays: 'keep' });
      this.inserted.push([pipes.length, trialGate(type, { ...this.standard(false), plans })]);
      return;
    }
    const place = readers || this.ownPlace;
    if (place > 0 && readers === 0) this.inserted.push([place, noteInstance(type, false, false)]);
    this.inserted.push([place, dtoGate(type, settings)]);
  }

  /** `asDto` and its kin say where and what to validate. The app's first stock pipe only lends them its options. */
  private layNamedDto(type: Class, use: DtoOptions, { kind, source }: Target, reach: Reach): void {
    const { pipes, settings } = this;
    const validators = pipes.filter((pipe): pipe is Validator => !!pipe.forClasses);
    const lender = validators.find(({ forClasses }) => forClasses.isStock && forClasses.isPlannable);
    const base =
      lender && reach === 'all' && source !== 'header'
        ? standardOf(lender, validators, settings)
        : this.standard(reach !== 'none');
    const { options } = base.plans;
    const strays = options.strays === 'defer' ? undefined : options.strays;
    const plans = settings.plansFor({ ...options, strays, groups: use.groups ?? options.groups });

    for (const validator of validators) {
      // A subclass may do more than validate, so it runs. It sees an erased type, and leaves the DTO alone.
      this.replaced.set(
        validator,
        validator.forClasses.isStock ? [] : [plainRun(validator.pipe, { metatype: Object })],
      );
    }
    const gate = namedDtoGate(type, { ...base, plans }, kind === 'array', use.partial);
    const terseStatus = lender?.forClasses.isTerse ? base.status : undefined;
    this.replaced.set(
      pipes.find(({ pipe }) => dtoUseOf(pipe))!,
      [{ ...gate, terseStatus }],
    );
  }

  /** Returns whether a schema's output takes the place of the input. */
  private laySchemas(target: Target | undefined): boolean {
    const { parameter, pipes } = this;
    const hasClassPipe = !!target?.type && validatorsOf(target.type, parameter.metatype, pipes).length > 0;
    const standard = this.standard(isClientInput(parameter) && !hasClassPipe);
    const takesNothingAsEmpty = isClientInput(parameter) && !target?.name;
    const schema = schemaOf(parameter);
    let isEnforced = false;

    for (const appPipe of pipes) {
      const own = this.schemaRunBy(appPipe);
      if (!own) continue;
      const { isStock, transforms = true, validateOptions: options } = appPipe.forSchemas ?? {};
      const use = { schema: own, options, takesNothingAsEmpty, dropsPrototypeKeys: true };
      const isRepeat = isStock && isEnforced && !options;
      const step = isStock ? schemaGate(use, standard, transforms) : schemaPipeRun(appPipe, own, standard);
      this.replaced.set(appPipe, isRepeat ? [] : [step]);
      isEnforced ||= own === schema;
    }
    if (schema && !isEnforced) {
      // Beside a `ValidationPipe` the schema only has a veto, and it looks at the input before that pipe does.
      const place = hasClassPipe ? pipes.findIndex(({ forClasses }) => forClasses) : this.ownPlace;
      this.inserted.push([place, schemaGate({ schema, takesNothingAsEmpty }, standard, !hasClassPipe)]);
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

  /** A pipe that got text still gets text, so the gate is where the app converted, or else after the shared pipes. */
  private layScalar(text: TextType): void {
    const { pipes } = this;
    const converter = pipes.findIndex(({ forClasses }) => forClasses?.transforms);
    const place = converter < 0 ? pipes.filter(({ scope }) => scope !== 'parameter').length : converter;
    for (const pipe of pipes.filter(({ forClasses }) => forClasses?.isStock)) this.replaced.set(pipe, []);
    this.inserted.push([place, scalarGate(text, this.settings)]);
  }

  /** Such as a pipe with `validateCustomDecorators`. The value's keys are not the client's, so the pipe does it all. */
  private traceOtherClassPipes(): void {
    for (const pipe of this.pipes.filter((other) => other.forClasses && !this.replaced.has(other))) {
      const type = pipe.forClasses!.expectedType ?? this.parameter.metatype;
      if (hasRules(type)) this.replaced.set(pipe, [classPipeRun(pipe, type, this.settings)]);
    }
  }

  private layHints(target: Target | undefined): void {
    const { pipes, settings } = this;
    if (target?.kind === 'schema') this.inserted.push([this.ownPlace, droppedKeysGate(target.schema, settings)]);
    if (target?.kind !== 'dto') return;
    const validators = validatorsOf(target.type, this.parameter.metatype, pipes);
    const cleaning = { convertsText: false, hidesStrays: !!validators.at(0)?.forClasses.transforms };
    const place = validators.length > 0 ? pipes.indexOf(validators[0]) : this.ownPlace;
    this.inserted.push([place, cleaningGate(target.type, cleaningStandard(validators, settings), cleaning)]);
  }

  private standard(hints: boolean): Standard {
    const { plans, status } = this.settings;
    return { plans, status, strays: hints ? undefined : 'ignore' };
  }
}
