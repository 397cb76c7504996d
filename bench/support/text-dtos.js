// DTOs for a query and a form, where every value arrives as text.
import { Transform, Type } from 'class-transformer';
import { IsArray, IsEmail, IsIn, IsInt, IsOptional, IsString, Max, MaxLength, Min } from 'class-validator';
import { dto } from './orders.js';

/** What TypeScript emits for a property's annotation. */
export const Declared = (type) => Reflect.metadata('design:type', type);
const integer = (...rules) => [Declared(Number), Type(() => Number), IsInt(), ...rules];
const texts = () => [Declared(Array), IsArray(), IsString({ each: true })];

export const Search = dto({
  q: [Declared(String), Transform(({ value }) => value.trim()), IsString(), MaxLength(100)],
  page: integer(IsOptional(), Min(1)),
  limit: integer(IsOptional(), Min(1), Max(100)),
  sort: [Declared(String), IsOptional(), IsIn(['name', 'price'])],
  tags: [IsOptional(), ...texts()],
});
export const SEARCH = 'q=desk+lamp+&page=2&limit=20&sort=price&tags=brass&tags=green';

export const SignUp = dto({
  name: [Declared(String), IsString(), MaxLength(100)],
  email: [Declared(String), IsEmail()],
  age: integer(Min(18)),
  plan: [Declared(String), IsIn(['free', 'team'])],
  interests: texts(),
});
export const SIGN_UP = 'name=Ada+Lovelace&email=ada%40example.com&age=36&plan=team&interests=maths&interests=music';
