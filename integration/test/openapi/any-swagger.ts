// Prints what the documents of one small app say. It runs in a project of its own, beside any release of Swagger.
import 'reflect-metadata';
import { Body, Controller, Get, Module, Param, Patch, Post, Query } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ApiExcludeController, ApiExcludeEndpoint, ApiProperty, DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { IsInt, IsString, ValidateNested } from 'class-validator';
import { ApiVersion, asDto, ErrorsModule, HeaderDto, RecordNotFoundError, RecordOf } from 'nestjs-rescue';
import { ApiErrors, createVersionedDocuments } from 'nestjs-rescue/swagger';

class AuthError extends Error {}
class Song {
  @ApiProperty() @IsString() title: string;
}
class Page {
  @ApiProperty() @IsInt() size: number;
}
class Search {
  @ApiProperty() @ValidateNested() page: Page;
}
class Album {
  @ApiProperty() @RecordOf(() => Song) songs: Record<string, Song>;
}

@Controller('songs')
@ApiErrors(AuthError)
class Songs {
  @Get() @ApiErrors(RecordNotFoundError) list(@Query() _page: Page) {}
  @Get('search') search(@Query() _search: Search, @HeaderDto() _headers: Song) {}
  @Patch(':id') change(@Param('id') _id: bigint, @Body(asDto(Album, { partial: true })) _album: Partial<Album>) {}
  @Post() create(@Body() _song: Song) {}
  @Post() @ApiVersion(2) createAnew() {}
  @Get('internal') @ApiExcludeEndpoint() internal() {}
}
@Controller('admin')
@ApiExcludeController()
class Admin {
  @Get() list() {}
}
@Module({ imports: [ErrorsModule.forRoot({ rescueResponses: { AuthError: 401 } })], controllers: [Songs, Admin] })
class App {}

const app = await NestFactory.create(App, { logger: false, abortOnError: false });
const config = new DocumentBuilder().build();
const documents = createVersionedDocuments(app, config);
console.log(JSON.stringify({ documents, stock: SwaggerModule.createDocument(app, config) }));
