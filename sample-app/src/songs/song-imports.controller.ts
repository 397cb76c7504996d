import { Body, Controller, Post } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { DtoValidator, ErrorsMapper, ValidationFailedError } from 'nestjs-rescue';
import { ApiErrors } from 'nestjs-rescue/swagger';
import { In, Repository } from 'typeorm';
import { ApplicationController } from '../application.controller.js';
import { Artist } from '../artists/artist.entity.js';
import { SongImportDto, SongRowDto } from './song-import.dto.js';
import { Song } from './song.entity.js';

@Controller('songs/import')
export class SongImportsController extends ApplicationController {
  constructor(
    private readonly validator: DtoValidator,
    @InjectRepository(Song) private readonly songs: Repository<Song>,
    @InjectRepository(Artist) private readonly artists: Repository<Artist>,
  ) {
    super();
  }

  /** Stores all rows or none, and names every bad one. */
  @Post()
  @ApiErrors(ValidationFailedError)
  async create(@Body() { rows }: SongImportDto): Promise<{ imported: number; meta: { hints: string[] } }> {
    const results = await Promise.all(
      rows.map((row, index) => this.validator.check(SongRowDto, row, { prefix: `rows.${index}`, text: true })),
    );
    const songs = results.flatMap(({ value }) => value ?? []);
    const artists = await this.artists.findBy({ id: In(songs.map((song) => song.artist_id)) });

    const errors = results.flatMap(({ value, errors }, index) =>
      value && !artists.some(({ id }) => id === value.artist_id)
        ? ErrorsMapper.single({ pointer: `rows.${index}.artist_id`, code: 'required' })
        : errors,
    );
    const hints = results.flatMap((result) => result.hints);
    if (errors.length > 0) throw new ValidationFailedError(errors, { hints });

    await this.songs.insert(songs);
    return { imported: songs.length, meta: { hints } };
  }
}
