import { Controller, Get, HttpCode, Param, Post, Query } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { ApiVersion, Conditional, RecordNotFoundError, type ConditionalGet } from 'nestjs-rescue';
import { ApiErrors } from 'nestjs-rescue/swagger';
import { Repository } from 'typeorm';
import { ApplicationController } from '../application.controller.js';
import { Errors, PremiumOnlyError, upgradeOffer } from '../errors.js';
import { SongQueryDto } from './song-query.dto.js';
import { Song } from './song.entity.js';

@Controller('songs')
export class SongsController extends ApplicationController {
  constructor(@InjectRepository(Song) private readonly songs: Repository<Song>) {
    super();
  }

  /** Version 1 is a bare array, so its hints come in the header Api-Hints. */
  @Get()
  list(@Query() { limit, filter }: SongQueryDto): Promise<Song[]> {
    return this.songs.find({ where: { ...filter }, take: limit });
  }

  @Get()
  @ApiVersion(2)
  async listWithTotal(@Query() { limit, filter }: SongQueryDto): Promise<{ data: Song[]; meta: { total: number } }> {
    const [data, total] = await this.songs.findAndCount({
      where: { ...filter },
      take: limit,
      relations: { artist: true },
    });
    return { data, meta: { total } };
  }

  @Get(':id')
  @ApiErrors(RecordNotFoundError)
  async show(@Param('id') id: number, @Conditional() conditional: ConditionalGet): Promise<Song> {
    const song = await this.find(id);
    conditional.freshWhen({ etag: song, lastModified: song.updated_at });
    return song;
  }

  @Get(':id/lyrics')
  @ApiErrors(upgradeOffer('lyrics'), RecordNotFoundError)
  async lyrics(@Param('id') id: number): Promise<never> {
    await this.find(id);
    throw new PremiumOnlyError('lyrics');
  }

  @Post(':id/plays')
  @HttpCode(200)
  @ApiErrors(Errors.SongUnreleased, RecordNotFoundError)
  async play(@Param('id') id: number): Promise<{ playing: string }> {
    const { title, released } = await this.find(id);
    if (!released) throw new Errors.SongUnreleased({ params: { title } });
    return { playing: title };
  }

  private async find(id: number): Promise<Song> {
    const song = await this.songs.findOneBy({ id });
    if (!song) throw new RecordNotFoundError('Song', { id });
    return song;
  }
}
