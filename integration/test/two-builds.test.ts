import { Body, Controller, Get, Post } from '@nestjs/common';
import { IsInt } from 'class-validator';
import * as esm from 'nestjs-rescue';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import { describeApp, expect } from './support/kit.js';

const cjs: typeof esm = createRequire(import.meta.url)('nestjs-rescue');

class Line {
  @IsInt() qty: number;
}

test('the builds are two copies', () => expect(cjs.ErrorsModule).not.toBe(esm.ErrorsModule));

for (const [title, first, second] of [
  ['the ES module, then the CommonJS build', esm, cjs],
  ['the CommonJS build, then the ES module', cjs, esm],
] as const) {
  @Controller()
  class Lines {
    @Post('one') one(@Body() line: Line) {
      return line;
    }
    @Post('many') many(@Body(second.arrayOf(Line)) lines: Line[]) {
      return lines;
    }
    @Get() missing() {
      throw new second.RecordNotFoundError('Line');
    }
  }

  const optionsFor = (status) => ({
    validation: { status },
    exceptionsApp: ({ errors }) => ({ headers: { 'X-Options': String(status) }, body: { errors } }),
  });
  const spec = () => ({
    options: null,
    imports: [first.ErrorsModule.forRoot(optionsFor(400)), second.ErrorsModule.forRoot(optionsFor(409))],
    controllers: [Lines],
  });

  describeApp(title, spec, (app) => {
    test('is a second import: one warning, and the options of one', async () => {
      expect(app.bootWarnings).toEqual([
        'warn ErrorsModule is imported more than once. Only the options of one import apply.',
      ]);
      const { status, headers } = await app.send('POST /one', { qty: 'x' });
      expect([status, headers['x-options']]).toEqual([400, '400']);
      expect((await app.send('POST /one', { qty: 1, a: 1 })).json.meta.hints).toEqual(['a is not a valid parameter.']);
      expect(await app.errors('GET /')).toEqual([404, "base not_found: Couldn't find Line"]);
    });

    test("the other build's arrayOf has the app's options", async () => {
      expect(await app.errors('POST /many', [{ qty: 'x' }])).toEqual([
        400,
        '0.qty not_an_integer: Qty must be an integer',
      ]);
    });
  });
}
