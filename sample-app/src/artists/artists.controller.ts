import { Body, Controller, Delete, Get, HttpCode, Param, ParseIntPipe, Patch, Post, UseGuards } from '@nestjs/common';
import { ApiSecurity } from '@nestjs/swagger';
import { InjectRepository } from '@nestjs/typeorm';
import { asDto, RecordNotFoundError, RespondTo, ResponseFormat } from 'nestjs-rescue';
import { ApiErrors } from 'nestjs-rescue/swagger';
import { Repository } from 'typeorm';
import { ApiKeyError, ApiKeyGuard } from '../api-key.guard.js';
import { ApplicationController } from '../application.controller.js';
import { Artist } from './artist.entity.js';
import { CreateArtistDto } from './create-artist.dto.js';

@Controller('artists')
export class ArtistsController extends ApplicationController {
  constructor(@InjectRepository(Artist) private readonly artists: Repository<Artist>) {
    super();
  }

  @Get()
  @RespondTo('json', 'text')
  async list(@ResponseFormat() format: string): Promise<Artist[] | string> {
    const artists = await this.artists.find();
    return format === 'text' ? artists.map(({ name }) => `${name}\n`).join('') : artists;
  }

  /** The DTO gives the 422 and the hints. A duplicate name is the database's to find: 409 `taken`. */
  @Post()
  @ApiErrors('taken')
  create(@Body() artist: CreateArtistDto): Promise<Artist> {
    return this.artists.save(artist);
  }

  /** The same rules, for only the keys that were sent. */
  @Patch(':id')
  @ApiErrors('taken', RecordNotFoundError)
  async update(
    @Param('id') id: number,
    @Body(asDto(CreateArtistDto, { partial: true })) changes: Partial<CreateArtistDto>,
  ): Promise<Artist> {
    const artist = await this.artists.findOneBy({ id });
    if (!artist) throw new RecordNotFoundError('Artist', { id });
    return this.artists.save(Object.assign(artist, changes));
  }

  /** An artist who still has songs gives 409 `restricted`. */
  @Delete(':id')
  @HttpCode(204)
  @UseGuards(ApiKeyGuard)
  @ApiSecurity('key')
  @ApiErrors(ApiKeyError, new RecordNotFoundError('Artist', { id: 7 }), 'restricted')
  async remove(@Param('id', ParseIntPipe) id: number): Promise<void> {
    const { affected } = await this.artists.delete(id);
    if (!affected) throw new RecordNotFoundError('Artist', { id });
  }
}
