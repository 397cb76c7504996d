import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { ErrorsModule } from 'nestjs-rescue';
import { databaseErrors } from 'nestjs-rescue/database';
import { join } from 'node:path';
import { ApiKeyError } from './api-key.guard.js';
import { Artist } from './artists/artist.entity.js';
import { ArtistsController } from './artists/artists.controller.js';
import { IncidentLog, IncidentsController } from './incidents.js';
import { Seeds } from './seeds.js';
import { SongImportsController } from './songs/song-imports.controller.js';
import { Song } from './songs/song.entity.js';
import { SongsController } from './songs/songs.controller.js';

const root = join(import.meta.dirname, '..');

@Module({
  imports: [
    // `ErrorsModule.forRoot({ debugFormat: 'api' })` is all that it takes. Each further option shows one feature.
    ErrorsModule.forRoot({
      debugFormat: 'api',
      // Add ?debug=off to a URL to see what a client gets in production.
      debug: (request) => process.env.NODE_ENV === 'development' && !/[?&]debug=off\b/.test(request.url),
      validation: { strict: true },
      mappers: [databaseErrors()],
      rescueResponses: [[ApiKeyError, { status: 'unauthorized', headers: { 'WWW-Authenticate': 'ApiKey' } }]],
      versioning: { latest: 2 },
      publicPath: join(root, 'public'),
      i18n: { locales: ['en', 'de', 'fr', 'es'], path: join(root, 'locales') },
      docsUrl: (code) => (code === 'premium_only' ? 'https://example.com/plans' : undefined),
      reporters: [IncidentLog],
    }),
    TypeOrmModule.forRoot({ type: 'sqljs', entities: [Artist, Song], synchronize: true }),
    TypeOrmModule.forFeature([Artist, Song]),
  ],
  controllers: [ArtistsController, SongsController, SongImportsController, IncidentsController],
  providers: [Seeds, IncidentLog],
})
export class AppModule {}
