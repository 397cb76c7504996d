// An app with unions, lists of scalars and names of the client's own.
import { Body, Controller, Get, Param, Patch, Post, Query } from '@nestjs/common';
import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { Expose, Transform, Type } from 'class-transformer';
import * as is from 'class-validator';
import { arrayOf, HeaderDto, oneOf } from 'nestjs-rescue';
import { ApiErrors } from 'nestjs-rescue/swagger';

class Card {
  @ApiProperty() @is.IsString() number: string;
}
class Bank {
  @ApiProperty({ description: 'How to pay' }) @is.IsString() kind: string;
  @ApiProperty() @Expose({ name: 'account_number' }) @is.IsInt() accountNumber: number;
}
const payment = (options?) => oneOf('kind', { card: Card, bank: Bank }, options);

@Controller('payments')
export class Payments {
  @Post() @ApiErrors({ status: 409, code: 'sold_out', detail: 'All gone' }) pay(@Body(payment()) body: Card | Bank) {
    return { isCard: body instanceof Card };
  }
  @Post('all') payAll(@Body(arrayOf(payment())) _all: (Card | Bank)[]) {}
}

class Stage {
  @ApiProperty() @Expose({ name: 'stage_name' }) @is.IsString() stageName: string;
}
class Club {
  @ApiProperty() @Expose({ name: 'door_code' }) @is.IsString() doorCode: string;
}
class Gig {
  @ApiProperty() @is.ValidateNested() @Type(() => Stage) stage: Stage;
  @ApiPropertyOptional({ type: Club })
  @is.IsOptional()
  @is.ValidateNested()
  @Type(() => Object, { discriminator: { property: 'kind', subTypes: [{ name: 'club', value: Club }] } })
  venue?: object;
  @is.IsOptional() @is.IsString({ each: true }) @Transform(({ value }) => value) tags?: string[];
  @is.Allow() @Type(() => Boolean) isFree?: unknown;
}
// A rule on the class itself.
is.ValidateBy({ name: 'isBooked', validator: { validate: (_, { object }) => !!(object as Gig).venue } })(
  Gig.prototype,
  undefined,
);

class Invitation {
  @is.IsIn(['open-sesame'], { message: 'Wrong code' }) code: string;
  @is.IsIn(['friend']) role: string;

  // As the CLI plugin writes it.
  static _OPENAPI_METADATA_FACTORY() {
    return {
      code: { required: true, type: () => String, enum: ['open-sesame'] },
      role: { required: true, type: () => String, enum: ['friend'] },
    };
  }
}
class Token {
  @Transform(({ value }) => decodeURIComponent(value)) @is.Allow() token: unknown;
}

@Controller()
export class Mixed {
  @Patch('payment') change(@Body(payment({ partial: true })) _changes: object) {}
  @Post('order') order(@Body('payment', payment()) _payment: Card | Bank) {}
  @Get('payment') find(@Query(payment()) _payment: Card | Bank) {}
  @Post('ids') ids(@Body(arrayOf(Number)) _ids: number[]) {}
  @Get('ids') flags(@Query('flags', arrayOf(Boolean)) _flags: boolean[]) {}
  @Get('tags') tags(@Query('tags') _tags: string[]) {}
  @Post('gigs') gig(@Body() _gig: Gig) {}
  @Get('stages') stages(@Query() _stage: Stage) {}
  @Get('stages/:stage_name') stage(@Param() _stage: Stage) {}
  @Post('invitations') invite(@Body() _invitation: Invitation) {}
  @Get('invitations') invited(@Query() _invitation: Invitation) {}
  @Get('token') token(@HeaderDto() _token: Token) {}
}
