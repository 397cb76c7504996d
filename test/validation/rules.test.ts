import { expect, test } from '@jest/globals';
import { Body, Controller, Post } from '@nestjs/common';
import * as v from 'class-validator';
import { ErrorsMapper } from 'nestjs-rescue';
import { describeApp } from '../support/app.js';

enum Level {
  Low,
  High,
}

@v.ValidatorConstraint({ name: 'isEven' })
class IsEven {
  validate = (value) => value % 2 === 0;
  defaultMessage = () => '$property is odd';
}

const ownPhoneRule = v.ValidateBy({
  name: 'isPhoneNumber',
  validator: { validate: () => false, defaultMessage: () => 'Ring us' },
});

// The rules in source order, a value, and the entries as "code: detail" with the meta of the first.
const CASES: [PropertyDecorator[], unknown, string[], object?][] = [
  [[v.IsString(), v.MinLength(2)], undefined, ["blank: Zip code can't be blank"]],
  [[v.IsEmail()], null, ["blank: Zip code can't be blank"]],
  [[v.IsDefined()], null, ["blank: Zip code can't be blank"]],
  [[v.IsNotEmpty(), v.IsEmail(), v.MinLength(2)], '', ["blank: Zip code can't be blank"]],
  [[v.ArrayNotEmpty(), v.ArrayMinSize(2)], [], ["blank: Zip code can't be blank"]],
  [[v.ArrayNotEmpty()], 'a', ['not_an_array: Zip code must be an array']],
  [[v.MinLength(2), v.IsString(), v.IsEmail()], 5, ['not_a_string: Zip code must be a string']],
  [[v.MinLength(2)], 5, ['not_a_string: Zip code must be a string']],
  [[v.Min(2), v.Max(3)], '5', ['not_a_number: Zip code is not a number']],
  [[v.IsBoolean()], 'true', ['not_a_boolean: Zip code must be a boolean']],
  [[v.IsArray()], {}, ['not_an_array: Zip code must be an array']],
  [[v.IsObject()], [], ['not_an_object: Zip code must be an object']],
  [[v.IsDate()], 'soon', ['not_a_date: Zip code must be a date in ISO 8601, such as 2026-12-31']],
  [[v.IsNumber()], '1', ['not_a_number: Zip code is not a number']],
  [[v.IsInt(), v.Min(2)], 1.5, ['not_an_integer: Zip code must be an integer']],
  [
    [v.IsIn(['a', 'b'])],
    'c',
    ['inclusion: Zip code is not included in the list. Allowed values: a, b'],
    { allowed: ['a', 'b'] },
  ],
  [
    [v.IsEnum(Level)],
    5,
    ['inclusion: Zip code is not included in the list. Allowed values: 0, 1'],
    { allowed: [0, 1] },
  ],
  [[v.IsNotIn(['root'])], 'root', ['exclusion: Zip code is reserved']],
  [[v.MinLength(3)], 'a', ['too_short: Zip code is too short (minimum is 3 characters)'], { count: 3 }],
  [[v.MaxLength(1)], 'ab', ['too_long: Zip code is too long (maximum is 1 character)'], { count: 1 }],
  [[v.Length(2, 3)], '😀', ['too_short: Zip code is too short (minimum is 2 characters)'], { count: 2 }],
  [[v.Length(2, 3)], 'abcd', ['too_long: Zip code is too long (maximum is 3 characters)'], { count: 3 }],
  [[v.Length(4, 4)], 'a', ['wrong_length: Zip code is the wrong length (should be 4 characters)'], { count: 4 }],
  [[v.ArrayMinSize(2)], [1], ['too_short: Zip code is too short (minimum is 2 items)'], { count: 2 }],
  [[v.ArrayMaxSize(1)], [1, 2], ['too_long: Zip code is too long (maximum is 1 item)'], { count: 1 }],
  [[v.Min(1)], 0, ['greater_than_or_equal_to: Zip code must be greater than or equal to 1'], { count: 1 }],
  [[v.Max(1)], 2, ['less_than_or_equal_to: Zip code must be less than or equal to 1'], { count: 1 }],
  [[v.IsPositive()], 0, ['greater_than: Zip code must be greater than 0'], { count: 0 }],
  [[v.IsNegative()], 0, ['less_than: Zip code must be less than 0'], { count: 0 }],
  [[v.Equals(1)], 2, ['equal_to: Zip code must be equal to 1'], { count: 1 }],
  [[v.NotEquals(1)], 1, ['other_than: Zip code must be other than 1'], { count: 1 }],
  [[v.IsEmpty()], 'a', ['present: Zip code must be blank']],
  [[v.IsEmail()], 'a', ['invalid: Zip code is not a valid email address'], { format: 'email' }],
  [[v.IsUUID()], 'a', ['invalid: Zip code is not a valid UUID'], { format: 'uuid' }],
  [[v.IsUrl()], 'a', ['invalid: Zip code is not a valid URL'], { format: 'url' }],
  [[v.Matches(/\d/)], 'a', ['invalid: Zip code is invalid'], { format: 'pattern' }],
  [[v.IsHexColor()], 'x', ['invalid: Zip code is invalid'], { format: 'hex_color' }],
  [
    [v.MinLength(2), v.Matches(/\d/)],
    'a',
    ['too_short: Zip code is too short (minimum is 2 characters)', 'invalid: Zip code is invalid'],
    { count: 2 },
  ],
  [[v.Validate(IsEven)], 1, ['is_even: zipCode is odd']],
  [[v.IsInt(), v.Validate(IsEven)], 'a', ['not_an_integer: Zip code must be an integer']],
  [[v.Validate(IsEven, { message: 'Even!', context: { code: 'odd' } })], 1, ['odd: Even!']],
  [[ownPhoneRule], '1', ['is_phone_number: Ring us']],
  [
    [v.Min(18, { message: '$value is under $constraint1' })],
    3,
    ['greater_than_or_equal_to: 3 is under 18'],
    { count: 18 },
  ],
  [[v.Min(18, { message: ({ value }) => `Only ${value}` })], 3, ['greater_than_or_equal_to: Only 3'], { count: 18 }],
  [
    [v.Min(18, { context: { code: 'minor' } })],
    3,
    ['minor: Zip code must be greater than or equal to 18'],
    { count: 18 },
  ],
  [[v.IsNotEmpty({ message: 'Tell us' }), v.IsString()], undefined, ['blank: Tell us']],
];

function dtoWith(rules) {
  class Dto {}
  Reflect.decorate(rules, Dto.prototype, 'zipCode');
  return Dto;
}

function controllerFor(path, type) {
  @Controller(path)
  class Checked {
    @Post() create(@Body() body) {
      return body;
    }
  }
  Reflect.defineMetadata('design:paramtypes', [type], Checked.prototype, 'create');
  return Checked;
}

const cases = CASES.map(([rules, value, entries, meta], index) => ({
  index,
  type: dtoWith(rules),
  value,
  entries,
  meta,
}));
const shown = (errors) => [errors.map(({ code, detail }) => `${code}: ${detail}`), errors[0].meta, errors[0].pointer];

describeApp(
  'each rule',
  {
    controllers: [
      ...cases.map(({ index, type }) => controllerFor(String(index), type)),
      controllerFor('email', dtoWith([v.IsEmail()])),
    ],
  },
  (app) => {
    test.each(cases)('$index: $entries', async ({ index, value, entries, meta }) => {
      const { status, json } = await app.send(`POST /${index}`, { zipCode: value });
      expect([status, ...shown(json.errors)]).toEqual([422, entries, meta, 'zipCode']);
    });

    test('a value that makes a built-in rule throw is invalid, not a 500', async () => {
      expect(await app.errors('POST /email', '{"zipCode":"\\ud800@example.com"}')).toEqual([
        422,
        'zipCode invalid: Zip code is not a valid email address',
      ]);
    });
  },
);

test.each(cases)('ErrorsMapper.call agrees on $index: $entries', async ({ type, value, entries, meta }) => {
  for (const target of [true, false]) {
    const errors = await v.validate(Object.assign(new type(), { zipCode: value }), { validationError: { target } });
    expect(shown(ErrorsMapper.call(errors))).toEqual([entries, meta, 'zipCode']);
  }
});

test("every decorator of class-validator's own gets a built-in code and detail", async () => {
  const ARGUMENTS = {
    IsInstance: [Date],
    IsIn: [[1]],
    ArrayContains: [[1]],
    IsEnum: [Level],
    MinDate: [new Date()],
    MaxDate: [new Date()],
    IsHash: ['md5'],
    Matches: [/a/],
  };
  const names = Object.keys(v).filter(
    (name) =>
      /^(Is|Array|Min|Max|Contains|NotContains|Length|Matches)[A-Za-z\d]*$/.test(name) &&
      !['IsOptional', 'IsDefined', 'IsNotEmpty', 'IsNotIn', 'IsObject'].includes(name),
  );
  const unknown = [];
  for (const name of names) {
    const type = dtoWith([v[name](...(ARGUMENTS[name] ?? []))]);
    const [entry] = ErrorsMapper.call(await v.validate(Object.assign(new type(), { zipCode: {} })));
    if (!entry?.detail.startsWith('Zip code ')) unknown.push(name);
  }
  expect(names.length).toBeGreaterThan(90);
  expect(unknown).toEqual([]);
});
