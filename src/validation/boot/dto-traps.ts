import { PARAMTYPES_METADATA, PROPERTY_DEPS_METADATA, SELF_DECLARED_DEPS_METADATA } from '../../nest/metadata-keys.js';
import { itemTypeOf } from '../../nest/parse-pipe-causes.js';
import { lineage, readMetadata, type Class } from '../../support/classes.js';
import { orUndefined } from '../../support/objects.js';
import { placeOf, type DeclaredParameter } from '../parameters/declared-pipes.js';
import { targetAmong } from '../parameters/parameter-pipes.js';
import { replacementOf, validatorsOf } from '../parameters/stock-pipes.js';
import { hasRules, propertiesOf, rulesNamed, type Rule } from '../plans/class-validator.js';
import { allDecoratorsOf, ownDecoratorsOf, partialPropertiesOf } from '../plans/decorators.js';
import { withProvider, type ProviderOf } from '../plans/providers.js';
import { dtosOf, withNested } from '../parameters/dto-classes.js';
import type { Finding } from './findings.js';

const TRAPS = {
  defaults:
    'A PartialType class keeps its defaults, so a PATCH that leaves these properties out overwrites their stored values. Use @Body(asDto(Dto, { partial: true })), which gives only the keys that were sent.',
  lostRule:
    'A subclass that gives a property a rule loses all the rules that the property inherits. Repeat these in the subclass, or extend OmitType(Parent, [property]) to do without them.',
  optional:
    'A subclass has new rules for a property that stays optional through an inherited @IsOptional(). To require it, add @ValidateIf(() => true). To keep it optional, repeat @IsOptional().',
  noProvider:
    "A custom constraint gets its dependencies only as a provider with one instance. List it in a module's providers, and make neither it nor its dependencies request-scoped or transient. requestOf(args.object) gives it the request.",
  noContainer:
    'A pipe that validates by itself makes a custom constraint without its dependencies. In main.ts, call useContainer(app.select(AppModule), { fallbackOnErrors: true }) from class-validator.',
};

/** What the DTOs of an app's routes do differently from how they read. */
export function trapsIn(parameters: readonly DeclaredParameter[], providerOf?: ProviderOf): Finding[] {
  const findings: Finding[] = [];
  const [ofModule, ofPipes] = [new Set<Class>(), new Set<Class>()];
  for (const declared of parameters) {
    const { parameter, pipes, route } = declared;
    if (pipes.length === 0 && !hasRules(parameter.metatype)) continue;
    for (const type of pipes.map(({ pipe }) => itemTypeOf(pipe)).filter(hasRules)) ofPipes.add(type);
    const target = targetAmong(parameter, pipes);
    for (const type of target ? dtosOf(target) : []) {
      const validators = target!.use ? [] : validatorsOf(type, parameter.metatype, pipes);
      const inCharge = validators.filter((validator) => replacementOf(validator, validators, pipes) === 'none');
      (inCharge.length > 0 ? ofPipes : ofModule).add(type);

      const getsInput = inCharge.length > 0 && !validators.some(({ forClasses }) => forClasses.changesValue);
      if (target!.source !== 'body' || target!.use?.partial || getsInput || route.method !== 'PATCH') continue;
      const defaults = partialDefaultsOf(type);
      if (defaults.length > 0)
        findings.push([TRAPS.defaults, `${placeOf(declared)}: ${type.name} sets ${defaults.join(', ')}`]);
    }
  }
  const underPipes = new Set(withNested([...ofPipes]));
  for (const type of withNested([...ofModule, ...ofPipes]))
    findings.push(...inheritanceTraps(type), ...constraintTraps(type, underPipes.has(type), providerOf));
  return findings;
}

function partialDefaultsOf(type: Class): string[] {
  const partial = partialPropertiesOf(type);
  const instance = partial.length > 0 ? orUndefined(() => Reflect.construct(type, []) as object) : undefined;
  return Object.entries(instance ?? {}).flatMap(([key, value]) =>
    value !== undefined && partial.includes(key) ? key : [],
  );
}

function inheritanceTraps(type: Class): Finding[] {
  const parent = lineage(type).at(1);
  if (!hasRules(parent)) return [];
  const [own, inherited] = [ownDecoratorsOf(type), allDecoratorsOf(parent)];
  if (!own.some(({ property }) => inherited.some((other) => other.property === property))) return [];

  // Without the rules of groups, which hide each other only within a group.
  const [now, before] = [type, parent].map((one) => propertiesOf(one, { strictGroups: true }));
  return now.flatMap(({ property, rules, seemsOptional }) => {
    if (!property || !rules.some(({ owner }) => owner === type)) return [];
    const place = `${type.name}.${property}`;
    const old = before.find((other) => other.property === property)?.rules ?? [];
    const lost = old.filter((rule) => !rules.some((kept) => covers(kept, rule))).map(({ name }) => name);
    const saysSo = own.some((decorator) => decorator.isCondition && decorator.property === property);
    return [
      ...(lost.length > 0 ? [[TRAPS.lostRule, `${place} loses ${lost.join(', ')}`] as Finding] : []),
      ...(seemsOptional && !saysSo ? [[TRAPS.optional, place] as Finding] : []),
    ];
  });
}

/** Whether a rule restates an inherited one, or refuses all that it refused. A list of values leaves nothing to add. */
function covers({ name, each, meaning, constraintClass }: Rule, old: Rule): boolean {
  if (each !== old.each) return false;
  if (name === old.name && constraintClass === old.constraintClass) return true;
  if (!meaning || !old.meaning) return false;
  if (['equals', 'isIn', 'isEnum'].includes(name)) return true;
  if (old.name === 'isNotEmpty')
    return meaning.role === 'format' ? name !== 'matches' : meaning.type !== 'string' && !!meaning.type;
  const type = meaning.type === 'integer' && old.meaning.type === 'number' ? 'number' : meaning.type;
  return old.meaning.role === 'type' && type === old.meaning.type;
}

function constraintTraps(type: Class, isUnderPipe: boolean, providerOf?: ProviderOf): Finding[] {
  return allDecoratorsOf(type).flatMap(({ property, constraintClass }): Finding[] => {
    if (!constraintClass || !hasDependencies(constraintClass)) return [];
    const isProvider = !!providerOf?.(constraintClass);
    if (isProvider && !isUnderPipe) return [];
    const rule = rulesNamed(property, type).find((other) => other.constraintClass === constraintClass);
    if (!rule || isFromAppsContainer(rule)) return [];
    return [[isProvider ? TRAPS.noContainer : TRAPS.noProvider, `${constraintClass.name} on ${type.name}.${property}`]];
  });
}

function hasDependencies(type: Class): boolean {
  if (readMetadata(PROPERTY_DEPS_METADATA, type) ?? readMetadata(SELF_DECLARED_DEPS_METADATA, type)) return true;
  const plain: unknown[] = [Object, String, Number, Boolean, Array, Function, RegExp];
  return readMetadata<unknown[]>(PARAMTYPES_METADATA, type)?.some((one) => !plain.includes(one)) ?? type.length > 0;
}

/** `withProvider` leaves a rule alone only where `useContainer` supplies its constraint. */
function isFromAppsContainer(rule: Rule): boolean {
  const marker = {};
  return !!orUndefined(() => rule.validator() && withProvider(rule, () => marker).validator() !== marker);
}
