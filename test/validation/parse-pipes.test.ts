import { expect, test } from '@jest/globals';
import {
  BadRequestException,
  Body,
  Controller,
  Get,
  MaxFileSizeValidator,
  ParseArrayPipe,
  ParseFilePipe,
  Post,
  Query,
  UploadedFile,
  UseInterceptors,
} from '@nestjs/common';
import { FileInterceptor } from '@nestjs/platform-express';
import { Expose, Type } from 'class-transformer';
import { IsInt, IsOptional, Min, ValidateNested } from 'class-validator';
import { describeApp, withApp } from '../support/app.js';

class Seat {
  @Expose({ name: 'row_number' }) @IsInt() row: number;
}
class Line {
  @IsInt() @Min(1) qty: number;
  @IsOptional() @ValidateNested() @Type(() => Seat) seat?: Seat;
}
const lines = (options = {}) => new ParseArrayPipe({ items: Line, ...options });

@Controller()
class Orders {
  @Post('first') first(@Body(lines()) all: Line[]) {
    return { all, areMade: all.every((line) => line instanceof Line) };
  }
  @Post('all') all(@Body('lines', lines({ stopAtFirstError: false, errorHttpStatusCode: 409 })) _all: Line[]) {}
  @Post('terse') terse(@Body(lines({ disableErrorMessages: true })) _all: Line[]) {}
  @Post('own') own(@Body(lines({ exceptionFactory: () => new BadRequestException('Mine') })) _all: Line[]) {}
  @Get() query(@Query('lines', lines({ separator: ';' })) _all: Line[]) {}
}

describeApp('ParseArrayPipe with a DTO', { controllers: [Orders] }, (app) => {
  test('hands on what it did', async () => {
    expect((await app.send('POST /first', [{ qty: 1, note: 'a' }])).json).toEqual({
      all: [{ qty: 1, note: 'a' }],
      areMade: true,
    });
  });

  test("points at the first bad item's fields, also for requests side by side", async () => {
    const bodies = [[{ qty: 1 }, { qty: 0, seat: {} }, {}], [{ qty: 'x' }], [{ qty: 1 }, { qty: 1 }, 7], {}];
    expect(await Promise.all(bodies.map((body) => app.errors('POST /first', body)))).toEqual([
      [
        400,
        '1.qty greater_than_or_equal_to: Qty must be greater than or equal to 1',
        "1.seat.row_number blank: Row number can't be blank",
      ],
      [400, '0.qty not_an_integer: Qty must be an integer'],
      [400, '2 not_an_object: Item must be an object'],
      [400, 'base not_an_array: Request body must be an array'],
    ]);
  });

  test('points at every bad item where the pipe goes on, up to a limit', async () => {
    expect(await app.errors('POST /all', { lines: [{}, { qty: 1 }, { qty: 1.5 }] })).toEqual([
      409,
      "lines.0.qty blank: Qty can't be blank",
      'lines.2.qty not_an_integer: Qty must be an integer',
    ]);
    const { json } = await app.send('POST /all', { lines: Array(150).fill({}) });
    expect([json.errors.length, json.meta]).toEqual([100, { truncated: true }]);
  });

  test('has the location of a query', async () => {
    const { json } = await app.get(`/?lines=${encodeURIComponent('{"qty":1};{}')}`);
    expect(json.errors).toMatchObject([{ pointer: 'lines.1.qty', code: 'blank', location: 'query' }]);
  });

  test('shows no more than the app wants', async () => {
    expect([await app.errors('POST /terse', [{}]), await app.errors('POST /own', [{}])]).toEqual([
      [400, 'base invalid: Request body is invalid'],
      [400, 'base invalid: Mine'],
    ]);
  });
});

// The other platforms and forms of upload are in integration/. This one runs on every release of Nest.
test("ParseFilePipe's failures have their field and code", () => {
  const pipe = new ParseFilePipe({ validators: [new MaxFileSizeValidator({ maxSize: 5 })] });
  @Controller()
  class Covers {
    @Post() @UseInterceptors(FileInterceptor('cover')) create(@UploadedFile(pipe) _file) {}
  }
  return withApp('express', { controllers: [Covers] }, async (app) => {
    const body = `--b\r\nContent-Disposition: form-data; name="cover"; filename="a"\r\n\r\n12345\r\n--b--\r\n`;
    expect([
      await app.errors('POST /'),
      await app.errors('POST /', body, { 'content-type': 'multipart/form-data; boundary=b' }),
    ]).toEqual([
      [400, "cover blank: Cover can't be blank"],
      [400, 'cover too_large: Cover is too large (must be smaller than 5 bytes)'],
    ]);
  });
});
