import { Body, Controller, Get, Module, Post, Query } from '@nestjs/common';
import { Type } from 'class-transformer';
import { IsInt, IsOptional, IsString, ValidateNested } from 'class-validator';
import {
  ApiVersion,
  defineErrors,
  ErrorsModule,
  loadErrors,
  PASS,
  PublicExceptionsApp,
  Rescue,
  type ErrorContext,
  type RescueContext,
} from 'nestjs-rescue';
import { databaseErrors } from 'nestjs-rescue/database';

const Errors = defineErrors({
  Sold: { status: 409, message: '%{title} went to %{buyer}' },
  Closed: { status: 'gone' },
});
const Loaded = loadErrors('errors.yml');

/** Never called: each line must fail to compile. */
export function typeErrors(): unknown[] {
  return [
    // @ts-expect-error there is no such error
    new Errors.Solde(),
    // @ts-expect-error its parameters are missing
    new Errors.Sold(),
    // @ts-expect-error one parameter is missing
    new Errors.Sold({ params: { title: 'a' } }),
    // @ts-expect-error there is no such status
    defineErrors({ A: { status: 'goner' } }),
    // @ts-expect-error there is no such option
    ErrorsModule.forRoot({ debugFromat: 'api' }),
  ];
}

export class Branded extends PublicExceptionsApp {
  override async call(context: ErrorContext) {
    const response = await super.call(context);
    return context.status === 418 ? PASS : { ...response, headers: { ...response.headers, 'X-Brand': 'acme' } };
  }
}

class Line {
  @IsInt() qty!: number;
}
class Order {
  @IsString() zip_code!: string;
  @IsOptional() @ValidateNested() @Type(() => Line) line?: Line;
}
class Paging {
  @IsOptional() @IsInt() page?: number;
}

@Controller()
class Orders {
  @Post() create(@Query() _paging: Paging, @Body() order: Order) {
    return order;
  }
  @Get() first() {
    throw new Errors.Closed();
  }
  @Get() @ApiVersion(2) second() {
    throw new Errors.Sold({ params: { title: 'It', buyer: 'Ada' } });
  }
  @Rescue(Errors.Closed) closed(_error: Error, _context: RescueContext) {
    return new Loaded.Later();
  }
}

@Module({
  imports: [
    ErrorsModule.forRoot({
      mappers: [databaseErrors()],
      exceptionsApp: Branded,
    }),
  ],
  controllers: [Orders],
})
export class AppModule {}
