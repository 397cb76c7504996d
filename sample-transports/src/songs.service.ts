import { Injectable } from '@nestjs/common';
import { Field, InputType, Int, ObjectType } from '@nestjs/graphql';
import { MinLength } from 'class-validator';
import { RecordNotFoundError } from 'nestjs-rescue';

@InputType()
export class SongInput {
  @Field() @MinLength(2) title!: string;
}

@ObjectType()
export class Song {
  @Field(() => Int) id!: number;
  @Field() title!: string;
}

/** It does not know who calls it. */
@Injectable()
export class SongsService {
  private readonly songs: Song[] = [{ id: 1, title: 'Help!' }];

  find(id: number): Song {
    if (id === 13) throw new Error('The password is hunter2');
    const song = this.songs.find((other) => other.id === id);
    if (!song) throw new RecordNotFoundError('Song', { id });
    return song;
  }

  add({ title }: SongInput): Song {
    const song = { id: this.songs.length + 1, title };
    this.songs.push(song);
    return song;
  }
}
