import { All, Controller, Param } from '@nestjs/common';

/** A controller whose route `/throw/:name` throws what the function of that name makes. */
export function throwing(makers: Record<string, () => unknown>) {
  @Controller('throw')
  class ThrowingController {
    @All(':name') raise(@Param('name') name: string) {
      throw makers[name]();
    }
  }
  return ThrowingController;
}
