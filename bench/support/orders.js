import 'reflect-metadata';
import { Type } from 'class-transformer';
import { IsArray, IsEmail, IsInt, IsOptional, IsString, MaxLength, Min, ValidateNested } from 'class-validator';

export function dto(fields) {
  class Dto {}
  for (const [name, rules] of Object.entries(fields)) Reflect.decorate(rules, Dto.prototype, name);
  return Dto;
}

export const Item = dto({
  sku: [IsString()],
  qty: [IsInt(), Min(1)],
  note: [IsOptional(), IsString(), MaxLength(200)],
});

export const Order = dto({ email: [IsEmail()], items: [IsArray(), ValidateNested({ each: true }), Type(() => Item)] });

/** The rest of an app's DTOs, each with a valid body. */
export function otherDtos(count) {
  return Array.from({ length: count }, (_, i) => ({
    type: dto({ [`name${i}`]: [IsString(), MaxLength(50)], [`count${i}`]: [IsInt(), Min(0)] }),
    body: { [`name${i}`]: 'Ada', [`count${i}`]: 1 },
  }));
}

/** An order as JSON. Every second item has a note, and in an invalid order every item has a `qty` of 0. */
export function orderJson(size, isValid) {
  const items = Array.from({ length: size }, (_, i) => ({
    sku: `SKU-${i}`,
    qty: isValid ? i + 1 : 0,
    note: i % 2 ? 'Gift wrap' : undefined,
  }));
  return JSON.stringify({ email: 'ada@example.com', items });
}
