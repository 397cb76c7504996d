import 'reflect-metadata';
import { expect, test } from '@jest/globals';
import { PartialType } from '@nestjs/mapped-types';
import { Exclude, Expose, plainToInstance, Transform, Type } from 'class-transformer';
import { TransformOperationExecutor } from 'class-transformer/cjs/TransformOperationExecutor.js';
import * as v from 'class-validator';
import fc from 'fast-check';
import { toEntry } from '../../src/errors/entry.js';
import { Plans } from '../../src/validation/plans/plan.js';
import { validate } from '../../src/validation/engine/validate.js';
import { Cursor } from '../../src/validation/engine/cursor.js';
import { Findings } from '../../src/validation/engine/findings.js';
import { validationSettings } from '../../src/validation/validation.options.js';

// Over generated DTOs and inputs, the verdict and the instance are those of class-transformer plus class-validator
// with `whitelist`. The generators stay clear of the differences in docs/validation.md. SEED and RUNS vary the search.

const custom = (validate, options) => v.ValidateBy({ name: 'custom', validator: { validate } }, options);

// Each scalar rule, with values that pass it.
const RULES: [(options) => PropertyDecorator, unknown[]][] = [
  [(o) => v.IsString(o), ['a', '']],
  [(o) => v.IsInt(o), [0, 3]],
  [(o) => v.IsNumber({}, o), [1.5]],
  [(o) => v.IsBoolean(o), [true, false]],
  [(o) => v.IsNotEmpty(o), ['a', 3]],
  [(o) => v.IsDefined(o), ['', 0]],
  [(o) => v.IsEmpty(o), ['', null]],
  [(o) => v.Length(1, 3, o), ['a']],
  [(o) => v.Min(1, o), [3]],
  [(o) => v.IsIn(['a', 3], o), ['a', 3]],
  [(o) => v.NotEquals('a', o), [3]],
  [(o) => v.IsEmail({}, o), ['a@example.com']],
  [(o) => v.IsDate(o), ['2026-01-01']],
  [(o) => v.IsObject(o), [{ k: [1, { j: null }] }]],
  [(o) => v.ArrayMaxSize(2, o), [[], [1]]],
  [(o) => v.Allow(o), [{ hasOwnProperty: 1, k: 1 }]],
  [(o) => custom((value, { object }) => value !== 3 || object.a !== 3, o), ['a']],
  [(o) => custom(async (value) => value !== 'a' && value !== undefined, o), [3]],
];

const EXTRAS = [
  () => v.IsOptional(),
  () => v.IsOptional(),
  () => v.ValidateIf((object) => object.a !== 'a'),
  () => Expose(),
  () => Exclude({ toPlainOnly: true }),
  () => Exclude(),
  () => Expose({ groups: ['admin'] }),
  () => Transform(({ value }) => (typeof value === 'string' ? `${value}b` : value)),
  () => Transform(({ value, obj, key }) => value ?? (typeof obj.a === 'number' ? key : undefined)),
  () => Transform(() => 'never', { toPlainOnly: true }),
];

const GROUPS = [undefined, undefined, undefined, ['x'], ['y']];
const sometimes = (arbitrary, oneIn) =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight: oneIn - 1 }, { arbitrary, weight: 1 });
const ruleOptions = fc.record({ groups: fc.constantFrom(...GROUPS), always: sometimes(fc.boolean(), 4) });
const common = {
  extras: fc.array(fc.constantFrom(...EXTRAS), { maxLength: 2 }),
  isRenamed: sometimes(fc.constant(true), 5),
  options: ruleOptions,
};

const scalarField = fc.record({
  ...common,
  rules: fc.array(fc.constantFrom(...RULES), { minLength: 1, maxLength: 2 }),
  container: sometimes(fc.constantFrom(Array, Set), 4),
  type: sometimes(fc.constantFrom(String, Number, Boolean, Date), 4),
  initial: sometimes(fc.constantFrom('a', 3), 5),
});

function dtoSpec(depth) {
  const nestedField = () =>
    fc.record({
      ...common,
      // Under ValidateIf, class-validator would leave stray keys in; the pipe never does.
      extras: fc.array(fc.constantFrom(...EXTRAS.filter((_, index) => index !== 2)), { maxLength: 1 }),
      dto: dtoSpec(depth - 1),
      subtype: sometimes(fc.record({ dto: dtoSpec(0), isKept: fc.boolean() }), 3),
      container: fc.constantFrom(undefined, undefined, Array, Set, Map),
      isValidated: fc.constantFrom(true, true, true, false),
    });
  const fields = fc.dictionary(
    fc.constantFrom('a', 'b', 'c'),
    depth > 0 ? fc.oneof(scalarField, nestedField()) : scalarField,
    { minKeys: 1 },
  );
  return fc.record({
    fields,
    base: sometimes(fc.dictionary(fc.constantFrom('c', 'd'), scalarField), 3),
    isPartial: sometimes(fc.constant(true), 5),
    excludesAll: sometimes(fc.constant(true), 10),
  });
}

function classOf(fields, Base = class {}) {
  const initials = Object.entries(fields).filter(([, { initial }]) => initial !== undefined);
  class Dto extends Base {
    constructor() {
      super();
      for (const [name, { initial }] of initials) this[name] = initial;
    }
  }
  for (const [name, field] of Object.entries(fields)) {
    const { extras, isRenamed, options, rules = [], container, type, dto, subtype, isValidated, initial } = field;
    // class-validator would delete a default that has no rule in the active groups. The pipe keeps it.
    const each = { ...options, each: !!container, ...(initial !== undefined && { always: true }) };
    const decorators = [...extras.map((make) => make()), ...rules.map(([make]) => make(each))];
    if (isRenamed) decorators.unshift(Expose({ name: `${name}_${name}` }));
    if (type) decorators.push(Type(() => type));
    const Nested = dto && build(dto);
    if (dto) {
      const discriminator =
        subtype && container !== Map
          ? { property: 'kind', subTypes: [{ name: 'sub', value: build(subtype.dto) }] }
          : undefined;
      decorators.push(
        Type(() => Nested, { discriminator, keepDiscriminatorProperty: subtype?.isKept }),
        isValidated ? v.ValidateNested({ ...each, always: true }) : v.Allow(),
      );
    }
    Reflect.defineMetadata('design:type', container ?? Nested ?? Object, Dto.prototype, name);
    Reflect.decorate(decorators, Dto.prototype, name);
  }
  return Dto;
}

function build({ fields, base, isPartial, excludesAll }) {
  // A subclass may declare a field anew, short of giving it a second name or shape, or taking its default's rule away.
  const canCoexist = (own, inherited) =>
    !own || !(own.dto || own.isRenamed || inherited.isRenamed || inherited.initial);
  const inherited = Object.entries(base ?? {}).filter(([name, field]) => canCoexist(fields[name], field));
  const Dto = classOf(fields, base && classOf(Object.fromEntries(inherited)));
  if (excludesAll) Exclude()(Dto);
  return isPartial ? PartialType(Dto) : Dto;
}

const junk = fc.constantFrom(null, '', 'a', 'abcd', 0, 3, 1.5, true, {}, { k: 1 }, ['a', 3], [null]);

function inputFor({ fields, base }) {
  const members = Object.entries({ ...base, ...fields }).map(([name, field]) => {
    const { isRenamed, container, dto, subtype, rules } = field;
    const hasKind = subtype && container !== Map;
    const one = !dto
      ? fc.constantFrom(...rules[0][1])
      : hasKind
        ? fc.oneof(
            inputFor(dto),
            inputFor(subtype.dto).map((input) => ({ ...input, kind: 'sub' })),
          )
        : inputFor(dto);
    // class-transformer throws on a null among discriminated items.
    const wrong = dto ? fc.constantFrom('a', 3, {}, ...(hasKind ? [] : [null])) : junk;
    const item = fc.oneof({ arbitrary: one, weight: 9 }, { arbitrary: wrong, weight: 1 });
    const value =
      container === Map
        ? fc.dictionary(fc.constantFrom('k', 'size'), item)
        : container
          ? fc.array(item, { maxLength: 2 })
          : item;
    return [
      isRenamed ? `${name}_${name}` : name,
      fc.oneof(
        { arbitrary: value, weight: 12 },
        { arbitrary: wrong, weight: 1 },
        { arbitrary: fc.constant(undefined), weight: 2 },
      ),
    ];
  });
  return fc.record({ ...Object.fromEntries(members), stray: sometimes(junk, 3) });
}

const scenario = fc.tuple(dtoSpec(2), fc.constantFrom(...GROUPS)).chain(([spec, groups]) =>
  fc.record({
    spec: fc.constant(spec),
    groups: fc.constant(groups),
    inputs: fc.array(inputFor(spec), { minLength: 6, maxLength: 6 }),
  }),
);

/** Invalid dates are equal here, and classes count. */
function comparable(value) {
  if (value instanceof Date) return `date ${value.getTime()}`;
  if (typeof value !== 'object' || value === null) return value === 'size_' ? 'size' : value;
  const members =
    value instanceof Map || value instanceof Set
      ? [...value]
      : Object.entries(value).sort(([a], [b]) => a.localeCompare(b));
  return {
    type: value.constructor,
    members: members.map((member) => (Array.isArray(member) ? member.map(comparable) : comparable(member))),
  };
}

/** The pipe reads an ISO text for `@IsDate()` without a `@Type`, so the libraries are shown that date too. */
function takeDates(expected, actual) {
  if (typeof expected !== 'object' || !expected || typeof actual !== 'object' || !actual) return;
  const isCollection = expected instanceof Map || expected instanceof Set;
  const [ours, theirs] = isCollection ? [[...actual.values()], [...expected.values()]] : [actual, expected];
  for (const key of Object.keys(theirs)) {
    if (theirs[key] === '2026-01-01' && ours[key] instanceof Date) theirs[key] = new Date(theirs[key]);
    else takeDates(theirs[key], ours[key]);
  }
}

const IS_CONVERTIBLE = new Map<unknown, (value) => boolean>([
  [String, (value) => typeof value !== 'object'],
  [Number, (value) => typeof value === 'number'],
  [Boolean, (value) => [true, false, 0].includes(value)],
]);

/** Also says whether a `@Type` has made something of a value that is not of its type, such as `true` of `{}`. */
function stockInstanceOf(type, input) {
  const { prototype } = TransformOperationExecutor;
  const { transform } = prototype;
  let hasGuessed = false;
  prototype.transform = function (source, value, target, ...rest) {
    const isOne = value !== null && value !== undefined && !Array.isArray(value);
    hasGuessed ||= isOne && IS_CONVERTIBLE.get(target)?.(value) === false;
    return transform.call(this, source, value, target, ...rest);
  };
  const expected = plainToInstance(type, input as object);
  prototype.transform = transform;
  return { expected, hasGuessed };
}

test('the pipe agrees with class-transformer and class-validator', async () => {
  const verdicts = { accepted: 0, rejected: 0 };
  await fc.assert(
    fc.asyncProperty(scenario, async ({ spec, groups, inputs }) => {
      const type = build(spec);
      const settings = validationSettings();
      const [plans, uncompiled] = [true, false].map(
        (compiles) => new Plans({ groups, keepsUnset: true }, undefined, compiles),
      );
      for (const json of inputs.map((input) => JSON.stringify(input))) {
        // class-transformer drops a Map's key `size`, so it gets that key under another name.
        const { expected, hasGuessed } = stockInstanceOf(type, JSON.parse(json.replaceAll('"size"', '"size_"')));

        const [input, findings] = [JSON.parse(json), new Findings(settings)];
        const actual = validate({ type }, input, new Cursor(findings, { plans, status: 422 }));
        const drafts = await findings.settle();

        // A plan's own functions and the general steps give the same instance, errors and strays.
        const general = new Findings(settings);
        const byGeneralSteps = validate({ type }, input, new Cursor(general, { plans: uncompiled, status: 422 }));
        const told = async ({ strays }, all) => [
          (await all).map((draft) => toEntry(draft)),
          strays.all.map(({ path }) => path),
        ];
        expect(await told(general, general.settle())).toEqual(await told(findings, drafts));
        expect(comparable(byGeneralSteps)).toEqual(comparable(actual));

        takeDates(expected, actual);
        const expectedErrors = await v.validate(expected, { whitelist: true, forbidUnknownValues: false, groups });

        expect(JSON.stringify(input)).toBe(json);
        const reasons = JSON.stringify({
          json,
          pipe: drafts.map(({ path, code }) => [...path, code]),
          stock: String(expectedErrors),
        });
        // `new Date()` makes a date, valid or not, of any value. The pipe refuses what is none.
        const isNoDate = ({ code, path }) =>
          code === 'not_a_date' &&
          !/^2026|^[\d.]+$/.test(
            String(path.reduce((node, key) => (Object.hasOwn(Object(node), key) ? node[key] : node), input)),
          );
        if (drafts.some(isNoDate) || (hasGuessed && drafts.length > 0)) continue;
        expect([drafts.length === 0, reasons]).toEqual([expectedErrors.length === 0, reasons]);
        if (drafts.length === 0) expect(comparable(actual)).toEqual(comparable(expected));
        verdicts[drafts.length === 0 ? 'accepted' : 'rejected']++;
      }
    }),
    {
      seed: Number(process.env.SEED ?? 20261220),
      numRuns: Number(process.env.RUNS ?? 400),
      endOnFailure: true,
    },
  );
  expect(Math.min(verdicts.accepted, verdicts.rejected)).toBeGreaterThan(500);
}, 300_000);
