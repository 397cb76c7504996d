import { Args, Int, Mutation, Query, Resolver } from '@nestjs/graphql';
import { Song, SongInput, SongsService } from './songs.service.js';

@Resolver(() => Song)
export class SongsResolver {
  constructor(private readonly songs: SongsService) {}

  @Query(() => Song)
  song(@Args('id', { type: () => Int }) id: number) {
    return this.songs.find(id);
  }

  @Mutation(() => Song)
  addSong(@Args('input') input: SongInput) {
    return this.songs.add(input);
  }
}
