import { Body, Controller, Get, Param, Post } from '@nestjs/common';
import { MessagePattern, Payload } from '@nestjs/microservices';
import { SongInput, SongsService } from './songs.service.js';

@Controller('songs')
export class SongsController {
  constructor(private readonly songs: SongsService) {}

  @Get(':id')
  show(@Param('id') id: number) {
    return this.songs.find(id);
  }

  @Post()
  create(@Body() input: SongInput) {
    return this.songs.add(input);
  }

  @MessagePattern('songs.find')
  find(@Payload() id: number) {
    return this.songs.find(id);
  }

  @MessagePattern('songs.add')
  add(@Payload() input: SongInput) {
    return this.songs.add(input);
  }
}
