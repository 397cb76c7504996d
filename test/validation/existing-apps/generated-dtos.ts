import { Exclude, Expose, Transform, Type } from 'class-transformer';
import * as v from 'class-validator';
import fc from 'fast-check';

class Seat {
  @v.IsInt() row: number;
  @v.IsOptional() @v.IsString() label?: string;
}

const hundredfold = () => Transform(({ value }) => (value === undefined ? value : value * 100));
const split = () => Transform(({ value }) => (typeof value === 'string' ? value.split(',') : value));
const NUMBERS = [3, 3, 3, '3', 0, 1.5, 'x', ''];
const SEATS = [{ row: 1 }, { row: 1 }, { row: 2, stray: 1 }, { row: 'x' }, {}];

/** Each kind of property: its annotation, its decorators, and values to send. `key` is the client's name for it. */
export const KINDS = {
  title: { type: String, make: (o) => [v.IsString(o), v.IsNotEmpty(o)], values: ['a', 'a', ' a ', '  ', '', 5] },
  count: { type: Number, make: (o) => [v.IsInt(o), v.Min(1, o)], values: NUMBERS },
  page: { type: Number, isTyped: true, make: (o) => [v.IsInt(o), Type(() => Number)], values: NUMBERS },
  cents: { type: Number, isReshaped: true, make: (o) => [v.Max(999, o), hundredfold()], values: [5, 5, '5', 50, ''] },
  flag: { type: Boolean, make: (o) => [v.IsBoolean(o)], values: [true, false, 'false', '1', 'maybe', ''] },
  day: {
    type: Date,
    isTyped: true,
    make: (o) => [v.IsDate(o), Type(() => Date)],
    values: ['2026-01-02', '2026-01-02T03:04:05Z', '2027-04-31', 'soon', ''],
  },
  kinds: {
    type: Array,
    isReshaped: true,
    make: (o) => [v.IsIn(['buy', 'sell'], { ...o, each: true }), split()],
    values: ['buy', 'buy,sell', ['buy', 'sell'], 'x', ''],
  },
  tags: {
    type: Array,
    make: (o) => [v.IsArray(o), v.IsString({ ...o, each: true })],
    values: [['a', 'b'], ['a', 'b'], 'a', ['a', 1], ''],
  },
  zip: {
    type: String,
    key: 'zip_code',
    isReshaped: true,
    make: (o) => [v.IsString(o), Expose({ name: 'zip_code' })],
    values: ['8000', '8000', 8000],
  },
  role: { type: String, isHidden: true, make: (o) => [v.IsString(o), Expose({ groups: ['admin'] })], values: ['a', 1] },
  secret: { type: String, isHidden: true, make: (o) => [v.IsString(o), Exclude()], values: ['a'] },
  limit: { type: Number, initial: 25, make: (o) => [v.IsInt(o), Expose()], values: [5, 5, 'x'] },
  note: {
    type: String,
    readsStray: true,
    make: (o) => [v.IsString(o), v.ValidateIf((dto) => dto.stray === 'x', o)],
    values: ['a', 1],
  },
  extra: { type: Object, make: (o) => [v.Allow(o)], values: ['a', { a: [1] }, { a: { prototype: 1, b: 2 } }] },
  seat: { type: Seat, make: (o) => [v.ValidateNested(o), Type(() => Seat)], values: [...SEATS, [{ row: 1 }], 'x'] },
  seats: {
    type: Array,
    make: (o) => [v.ValidateNested({ ...o, each: true }), Type(() => Seat)],
    values: [[], ...SEATS.map((seat) => [seat]), [null], [[{ row: 1 }]], { row: 1 }],
  },
  ownerId: { type: Number, hasNoRule: true, make: () => [], values: [7] },
  origin: { type: String, hasNoRule: true, initial: 'api', make: () => [], values: ['forged'] },
};

export const sometimes = (arbitrary, oneIn) =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight: oneIn - 1 }, { arbitrary, weight: 1 });

const field = (names) =>
  fc.record({
    name: fc.constantFrom(...names),
    isOptional: fc.boolean(),
    groups: sometimes(fc.constantFrom(['x'], ['y']), 4),
  });

/** At least one property has a rule. */
export const dtoSpec = fc
  .tuple(
    field(Object.keys(KINDS).filter((name) => !KINDS[name].hasNoRule)),
    fc.array(field(Object.keys(KINDS)), { maxLength: 3 }),
  )
  .map(([first, others]) => [...new Map([first, ...others].map((spec) => [spec.name, spec])).values()]);

export function dtoOf(fields) {
  class Dto {
    // What class fields compile to for ES2022.
    constructor() {
      for (const { name } of fields) this[name] = KINDS[name].initial;
    }
  }
  for (const { name, isOptional, groups } of fields) {
    const { type, make, hasNoRule } = KINDS[name];
    Reflect.defineMetadata('design:type', type, Dto.prototype, name);
    const optional = isOptional && !hasNoRule ? [v.IsOptional({ groups })] : [];
    Reflect.decorate([...make({ groups }), ...optional], Dto.prototype, name);
  }
  return Dto;
}

export function inputFor(fields) {
  const often = (values) =>
    fc.oneof(
      { arbitrary: fc.constantFrom(...values), weight: 8 },
      { arbitrary: fc.constantFrom(undefined, undefined, null), weight: 2 },
    );
  return fc.record({
    ...Object.fromEntries(fields.map(({ name }) => [KINDS[name].key ?? name, often(KINDS[name].values)])),
    stray: sometimes(fc.constant('x'), 4),
  });
}
