// An app with every form of DTO, and with each source of codes.
import {
  BadRequestException,
  Body,
  Controller,
  Delete,
  Get,
  Param,
  ParseEnumPipe,
  ParseIntPipe,
  Patch,
  Post,
  Put,
  Query,
  UsePipes,
  ValidationPipe,
} from '@nestjs/common';
import {
  ApiBadRequestResponse,
  ApiHeader,
  ApiNotFoundResponse,
  ApiProperty,
  ApiPropertyOptional,
} from '@nestjs/swagger';
import { Expose, Type } from 'class-transformer';
import * as is from 'class-validator';
import {
  ApiVersion,
  arrayOf,
  asDto,
  ClientError,
  HeaderDto,
  RecordNotFoundError,
  RecordOf,
  Rescue,
  RespondTo,
  UnpermittedParams,
  ValidationFailedError,
  WrapParameters,
} from 'nestjs-rescue';
import { ApiErrors } from 'nestjs-rescue/swagger';
import { z } from 'zod';

class Seat {
  @ApiProperty() @is.IsInt() @is.Min(1) row: number;
}
class Cat {
  @is.IsBoolean({ context: { code: 'no_purr' } }) row: boolean;
}
class Show {
  @ApiProperty() @is.Length(2, 4) title: string;
  @ApiPropertyOptional({ default: 'jazz' }) @is.IsIn(['jazz']) base: string = 'jazz';
  @ApiPropertyOptional() @is.IsOptional() @RecordOf(() => Seat) seats?: Record<string, Seat>;
  @ApiPropertyOptional()
  @is.IsOptional()
  @is.IsArray({ each: true })
  @is.ValidateNested({ each: true })
  @Type(() => Seat)
  grid?: Seat[][];
}
class Odds {
  @is.IsOptional() @is.IsEmail() title?: string;
  @is.IsOptional() @is.ArrayMaxSize(1) @is.IsPositive({ each: true }) grid?: number[];
  @is.Allow() @Type(() => Date) base?: Date;
  @is.ValidateBy({ name: 'isLucky', validator: { validate: (value) => !value } }) row: unknown;
  @is.ValidateNested()
  @Type(() => Seat, { discriminator: { property: 'title', subTypes: [{ name: 'jazz', value: Cat }] } })
  seats?: object;
  @is.ValidateNested() @Type(() => Odds) show?: object;
}
class Account {
  @ApiProperty() @is.IsInt({ groups: ['edit'] }) row: number;
  @ApiProperty() @is.IsOptional({ groups: ['edit'] }) @is.MaxLength(2, { groups: ['join', 'edit'] }) title: string;
}
class Search {
  @ApiPropertyOptional({ description: 'Where' }) @is.ValidateNested() @Type(() => Seat) seats?: Seat;
  @ApiPropertyOptional() @is.ValidateNested({ each: true }) @Type(() => Seat) grid?: Seat[];
  @ApiProperty() @is.IsString() title: string;
}
class Tenant {
  @Expose({ name: 'X-Tenant' }) @is.IsInt() tenant: number;
  @is.IsOptional() @is.IsUUID() trace?: string;
}
class Wrapped {
  @ApiProperty() @is.ValidateNested() @Type(() => Seat) show: Seat;
}

@Controller()
export class Forms {
  @Post('whole') whole(@Body() _show: Show) {}
  @Patch('partial') partial(@Body(asDto(Show, { partial: true })) _show: Partial<Show>) {}
  @Post('odds') @UnpermittedParams('raise') odds(@Body() _odds: Odds) {}
  @Get('odds') oddQuery(@Query() _odds: Odds) {}
  @Post('join') join(@Body(asDto(Account, { groups: ['join'] })) _account: Account) {}
  @Put('edit') edit(@Body(arrayOf(Account, { groups: ['edit'] })) _accounts: Account[]) {}
  @Get('search') search(@Query() _search: Search) {}
  @Delete('search') purge(@Query(asDto(Search, { partial: true })) _search: object, @Query('row') _row: number) {}
  @Get('named') named(@Query('seats') _seat: Seat) {}
  @Get('tenant') @ApiHeader({ name: 'Trace', description: 'Mine' }) tenant(@HeaderDto() _tenant: Tenant) {}
  @Post('wrapped') @WrapParameters('show') wrapped(@Body() _body: Wrapped) {}
  @Post('keyed') @WrapParameters('show') keyed(@Body('show') _seat: Seat, @Body('base') _base: boolean) {}
  @Get('big/:id') big(@Param('id') _id: bigint) {}
  @Get('parsed/:id') parsed(
    @Param('id', ParseIntPipe) _id: number,
    @Query('title', new ParseEnumPipe({ a: 'jazz' }, { errorHttpStatusCode: 409 })) _title: string,
  ) {}
  @Post('piped') @UsePipes(new ValidationPipe({ groups: ['edit'], whitelist: true, forbidNonWhitelisted: true })) piped(
    @Body() _account: Account,
  ) {}
  @Post('terse') @UsePipes(new ValidationPipe({ disableErrorMessages: true })) terse(@Body() _seat: Seat) {}
  @Post('own') @UsePipes(new (class extends ValidationPipe {})()) own(@Body() _seat: Seat) {}
  @Post('schema') schema(@Body({ schema: z.object({ row: z.number().min(3) }) }) _body: unknown) {}
}

class LockedError extends Error {}
@Controller('declared')
@Rescue(LockedError, { status: 418, code: 'hidden' })
@Rescue(LockedError, { status: 423, code: 'in_use' })
@Rescue(ValidationFailedError, { status: 400 })
export class Declared {
  @Post()
  @ApiErrors('taken', 'stale', 'required', 'gone', 402, ClientError)
  @ApiErrors(new ClientError({ status: 403, code: 'banned' }))
  create() {}
  @Put() @ApiErrors(BadRequestException, RecordNotFoundError) @ApiNotFoundResponse({ description: 'Mine' }) replace(
    @Body() _seat: Seat,
  ) {}
  @Patch() @ApiBadRequestResponse({ description: 'Mine' }) @ApiErrors(ValidationFailedError) change() {}
}

@Controller('posts')
export class Posts {
  @Get() @ApiVersion(1, { until: 2 }) @RespondTo('json', 'xml', { extensions: true }) list() {
    return [];
  }
}

export const options = {
  methodNotAllowed: true,
  docsUrl: (code) => `https://example.com/${code}`,
  validation: { maxDepth: 5 },
  versioning: {
    default: 2,
    latest: 3,
    names: { '2026-06-20': 2 },
    enforceSunset: true,
    deprecated: { 1: { since: '2020-01-01', sunset: '2021-01-01' } },
  },
};
