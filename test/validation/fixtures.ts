import { Body, Controller, Injectable, Post, Query, UsePipes, ValidationPipe } from '@nestjs/common';
import { IntersectionType, OmitType, PartialType, PickType } from '@nestjs/mapped-types';
import { Exclude, Expose, plainToInstance, Transform, Type } from 'class-transformer';
import * as v from 'class-validator';
import { arrayOf, ErrorsMapper, ValidationFailedError } from 'nestjs-rescue';

@Injectable()
export class Names {
  asked = [];
  async isFree(name) {
    this.asked.push(name);
    if (name === 'boom') throw new Error('secret');
    return name !== 'taken';
  }
}

@Injectable()
@v.ValidatorConstraint({ name: 'isFree' })
class IsFree {
  constructor(private readonly names: Names) {}
  validate(name) {
    return this.names.isFree(name);
  }
  defaultMessage() {
    return 'That name is gone';
  }
}

export class Item {
  @v.IsInt() @v.Min(1) qty: number;
}
export class Address {
  @Expose({ name: 'zip_code' }) @v.IsString() zip: string;
}
class Entity {
  @v.IsString() id: string;
}
export class Order extends Entity {
  @v.IsOptional() @v.ValidateNested() @Type(() => Address) address?: Address;
  @v.IsOptional() @v.ValidateNested() untyped?: Item;
  @v.IsOptional() @v.ValidateNested({ each: true }) @Type(() => Item) items?: Item[];
  @v.IsOptional() @v.ValidateNested() @Type(() => Item) bySku?: Map<string, Item>;
  @v.IsOptional() @v.IsString({ each: true }) @Type(() => String) labels?: Set<string>;
  @v.IsOptional() @v.IsString({ each: true }) tags?: string[];
  @v.IsOptional() @v.IsDate() @Type(() => Date) due?: Date;
  @v.ValidateIf((order) => order.id === 'gift') @v.IsString() note?: string;
  @v.IsIn(['new', 'paid']) state = 'new';
  @v.Allow() extra?: unknown;
  @v.IsOptional() @Exclude() role?: string;
  origin = 'api';
}
export class Cat {
  @v.IsInt() lives: number;
}
export class Dog {
  @v.IsBoolean() barks: boolean;
}
class Home {
  @v.ValidateNested({ each: true })
  @Type(() => Object, {
    discriminator: {
      property: 'kind',
      subTypes: [
        { name: 'cat', value: Cat },
        { name: 'dog', value: Dog },
      ],
    },
  })
  pets: (Cat | Dog)[];
}
class Signup {
  @v.IsString() @v.Validate(IsFree) name: string;
  @v.IsOptional() @v.IsString({ each: true }) @v.Validate(IsFree, { each: true }) aliases?: string[];
  @v.IsOptional() @v.IsInt() age?: number;
}
export class Packed {
  @Transform(({ value }) => `${value}!`) @Expose({ name: 'the_word' }) @v.IsString() word: string;
  @v.IsOptional() @Transform(({ value }) => plainToInstance(Item, JSON.parse(value))) @v.ValidateNested() item?: Item;
  @v.IsOptional()
  @Transform(({ value }) => Promise.resolve(value))
  @v.ValidatePromise()
  @v.IsInt()
  later?: Promise<number>;
}
class Tree {
  @v.IsOptional() @v.ValidateNested() @Type(() => Tree) child?: Tree;
}
class Staged {
  @v.IsString({ groups: ['create'] }) name: string;
  @v.IsInt({ groups: ['update'] }) id: number;
}
class Patch extends PartialType(
  IntersectionType(OmitType(Signup, ['name', 'aliases']), PickType(Order, ['address'])),
) {}
export class Loose {
  anything: string;
}
class Paging {
  @v.IsOptional() @v.IsInt() page?: number;
}

export let received;
const receive = (value) => void (received = value);

@Controller()
class Bodies {
  @Post('orders') order(@Body() order: Order) {
    receive(order);
  }
  @Post('homes') home(@Body() home: Home) {
    receive(home);
  }
  @Post('signups') signup(@Body() signup: Signup) {
    receive(signup);
  }
  @Post('packed') packed(@Body() packed: Packed) {
    receive(packed);
  }
  @Post('trees') tree(@Body() _tree: Tree) {}
  @Post('staged') staged(@Body() staged: Staged) {
    receive(staged);
  }
  @Post('patch') patch(@Body() patch: Patch) {
    receive(patch);
  }
  @Post('loose') loose(@Body() loose: Loose) {
    receive(loose);
  }
  @Post('items') items(@Body(arrayOf(Item)) items: Item[]) {
    receive(items);
  }
  @Post('named') named(@Body('item') _item: Item) {}
  @Post('both') both(@Query() _paging: Paging, @Body() _item: Item) {}
  @Post('own-rules') @UsePipes(new ValidationPipe({ groups: ['update'] })) ownRules(@Body() _staged: Staged) {}
  @Post('manual') async manual(@Body() body) {
    throw new ValidationFailedError([
      ...ErrorsMapper.call(await v.validate(plainToInstance(Order, body)), 'orders.0'),
      ErrorsMapper.single({ detail: 'And more' }),
    ]);
  }
}

export const spec = {
  controllers: [Bodies],
  providers: [Names, IsFree],
  setup: (app) => v.useContainer(app, { fallbackOnErrors: true }),
};
