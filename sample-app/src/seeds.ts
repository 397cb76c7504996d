import { Injectable, type OnModuleInit } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { Artist } from './artists/artist.entity.js';
import { Song } from './songs/song.entity.js';

/** The database lives in memory, so each start begins with these rows. */
@Injectable()
export class Seeds implements OnModuleInit {
  constructor(private readonly database: DataSource) {}

  async onModuleInit(): Promise<void> {
    await this.database.manager.insert(Artist, [
      { name: 'Nina Simone', genre: 'jazz' },
      { name: 'Kraftwerk', genre: 'electronic' },
    ]);
    await this.database.manager.insert(Song, [
      { title: 'Sinnerman', seconds: 622, artist_id: 1 },
      { title: 'Autobahn', seconds: 1363, artist_id: 2 },
      { title: 'Untitled Demo', seconds: 95, artist_id: 2, released: false },
    ]);
  }
}
