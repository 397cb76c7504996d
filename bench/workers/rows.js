import { plainToInstance } from 'class-transformer';
import { IsBoolean, IsInt, IsOptional, IsString, MaxLength, Min, validate } from 'class-validator';
import { dto } from '../support/orders.js';
import { Declared } from '../support/text-dtos.js';
import { cpuTime, heapUsed, serve, workerConfig } from '../support/workers.js';

const Row = dto({
  sku: [Declared(String), IsString()],
  qty: [Declared(Number), IsInt(), Min(1)],
  isGift: [Declared(Boolean), IsBoolean()],
  note: [Declared(String), IsOptional(), IsString(), MaxLength(200)],
});

/** Every second row has a note, and an invalid row has a `qty` of 0. */
function rowsOf({ size, isValid, isText }) {
  const cell = (value) => (isText ? String(value) : value);
  const rows = Array.from({ length: size }, (_, i) => ({
    sku: `SKU-${i}`,
    qty: cell(isValid ? i + 1 : 0),
    isGift: cell(i % 3 === 0),
    note: i % 2 ? 'Gift wrap' : undefined,
  }));
  return JSON.parse(JSON.stringify(rows));
}

async function loadModule() {
  const { arrayOf, DtoValidator } = await import('nestjs-rescue');
  return { validator: new DtoValidator({ maxErrors: 1_000_000 }), Rows: arrayOf(Row) };
}

/** Each makes a function from the rows to their values or, where any is invalid, to the errors with their messages. */
const CONTENDERS = {
  async list() {
    const { validator, Rows } = await loadModule();
    return async (rows, text) => {
      const { value, errors } = await validator.check(Rows, rows, { text });
      return { values: value, errors };
    };
  },
  async each() {
    const { validator } = await loadModule();
    return async (rows, text) => {
      const all = { values: [], errors: [] };
      for (let index = 0; index < rows.length; index++) {
        const { value, errors } = await validator.check(Row, rows[index], { text, prefix: `rows.${index}` });
        if (value) all.values.push(value);
        else all.errors.push(...errors);
      }
      return all;
    };
  },
  stock: () => async (rows, enableImplicitConversion) => {
    const all = { values: plainToInstance(Row, rows, { enableImplicitConversion }), errors: [] };
    for (const value of all.values) all.errors.push(...(await validate(value, { whitelist: true })));
    return all;
  },
  async zod() {
    const { z } = await import('zod');
    const listOf = (qty, isGift) =>
      z.array(z.object({ sku: z.string(), qty: qty.int().min(1), isGift, note: z.string().max(200).nullish() }));
    const [ofJson, ofText] = [listOf(z.number(), z.boolean()), listOf(z.coerce.number(), z.stringbool())];
    return (rows, isText) => {
      const { data, error } = (isText ? ofText : ofJson).safeParse(rows);
      return { values: data, errors: error?.issues };
    };
  },
  async arktype() {
    const { type } = await import('arktype');
    const listOf = (qty, isGift) => type({ sku: 'string', qty, isGift, 'note?': 'string <= 200 | null' }).array();
    const ofJson = listOf('number.integer >= 1', 'boolean');
    const ofText = listOf(
      type('string.integer.parse').to('number >= 1'),
      type("'true' | 'false'").pipe((text) => text === 'true'),
    );
    return (rows, isText) => {
      const result = (isText ? ofText : ofJson)(rows);
      return result instanceof type.errors
        ? { errors: Array.from(result, ({ message }) => message) }
        : { values: result };
    };
  },
};

const check = await CONTENDERS[workerConfig().variant]();

let last = {};

/** Nanoseconds for each row. It is CPU time, which has the work of the garbage collector's threads too. */
async function time({ calls = 1, ...kind }) {
  const name = JSON.stringify(kind);
  if (last.name !== name) last = { name, rows: rowsOf(kind) };
  const before = cpuTime();
  for (let call = 1; call < calls; call++) await check(last.rows, kind.isText);
  const { values, errors } = await check(last.rows, kind.isText);
  const spent = cpuTime() - before;
  const isRight = kind.isValid ? !errors?.length && values.at(-1).qty === kind.size : errors.length === kind.size;
  if (!isRight) throw new Error(`The result for ${name} is wrong.`);
  return (spent * 1000) / kind.size / calls;
}

/** The bytes for each row that the result keeps alive. */
async function memory(kind) {
  const held = [rowsOf(kind)];
  const before = heapUsed();
  held.push(await check(held[0], kind.isText));
  return (heapUsed() - before) / held[0].length;
}

serve({ time, memory });
