import {
  Catch,
  ConflictException,
  Controller,
  Get,
  Header,
  NotFoundException,
  Param,
  Post,
  Query,
  Req,
  Res,
  Sse,
  StreamableFile,
  UseFilters,
  UseGuards,
  UseInterceptors,
} from '@nestjs/common';
import { NativeErrors } from 'nestjs-rescue';
import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { concat, of, throwError } from 'rxjs';

export const conflict = () => {
  throw new ConflictException('Here');
};
export class TeapotError extends Error {}

export const answering = (name) => ({
  catch: (_error, host) => host.switchToHttp().getResponse().status(418).send({ by: name }),
});
@Catch(ConflictException)
class LocalFilter {
  catch = answering('local').catch;
}

@Controller()
export class Things {
  @Get('guard') @UseGuards({ canActivate: conflict }) guard() {}
  @Get('denied') @UseGuards({ canActivate: () => false }) denied() {}
  @Get('pipe') pipe(@Query('a', { transform: conflict }) _a) {}
  @Get('interceptor') @UseInterceptors({ intercept: conflict }) interceptor() {}
  @Get('observable') observable() {
    return throwError(() => new ConflictException('Here'));
  }
  @Get('middleware') middleware() {}
  @Get('serializer') serializer() {
    return {
      toJSON() {
        throw new Error('secret');
      },
    };
  }
  @Get('items/:id') item(@Param('id') id) {
    return { id };
  }
  @Post('echo') echo(@Req() request) {
    return request.body;
  }
  @Get('teapot') teapot() {
    throw new TeapotError();
  }
  @Get('local') @UseFilters(LocalFilter) local() {
    conflict();
  }
  @Get('native') @NativeErrors() native() {
    throw new NotFoundException('Plain');
  }
  @Get('native-bug') @NativeErrors() nativeBug() {
    throw new Error('secret');
  }

  @Get('download')
  @Header('Content-Type', 'text/csv')
  @Header('Content-Length', '9999')
  @Header('Content-Disposition', 'attachment')
  @Header('Content-Encoding', 'gzip')
  @Header('ETag', '"1"')
  @Header('Last-Modified', 'Thu, 01 Jan 2026 00:00:00 GMT')
  @Header('Retry-After', '5')
  @Header('WWW-Authenticate', 'Basic')
  @Header('Set-Cookie', 'a=1')
  download(@Query('cache') cache, @Res({ passthrough: true }) response) {
    response.header('Cache-Control', cache);
    conflict();
  }

  @Get('half') async half(@Res() response) {
    (response.raw ?? response).write('half');
    throw new Error('secret');
  }
  @Get('whole') async whole(@Res() response) {
    await response.send('whole');
    throw new Error('secret');
  }
  @Get('missing-file') missingFile() {
    return new StreamableFile(createReadStream('/no/such/secret'), { disposition: 'attachment' });
  }
  @Get('broken-file') brokenFile() {
    return new StreamableFile(
      Readable.from(
        (async function* () {
          yield 'half';
          await sleep(20);
          throw new Error('secret');
        })(),
        { objectMode: false },
      ),
    );
  }

  @Sse('events') events() {
    return concat(
      of({ data: 'one' }),
      throwError(() => new Error('secret')),
    );
  }
}
