import { Controller, Get, Injectable, UseInterceptors } from '@nestjs/common';
import { Conditional, type ConditionalGet } from 'nestjs-rescue';
import { map } from 'rxjs';

@Injectable()
class Envelope {
  intercept(_context, next) {
    return next.handle().pipe(map((data) => ({ data })));
  }
}

@Controller()
export class TracedSongs {
  @Get('plain') plain(@Conditional() conditional: ConditionalGet) {
    conditional.freshWhen({ etag: 1 });
  }
  @Get('wrapped') @UseInterceptors(Envelope) async wrapped(@Conditional() conditional: ConditionalGet) {
    conditional.freshWhen({ etag: 1 });
  }
  @Get('broken') broken() {
    throw new Error('Broken');
  }
}

/** Returns the statuses. */
export async function askFreshly(app) {
  const statuses = [];
  for (const path of ['/plain', '/wrapped', '/broken'])
    statuses.push((await app.get(path, { 'if-none-match': '*', 'x-request-id': 'r1' })).status);
  return statuses;
}
