/** For the ORMs that leave the schema to a migration tool. `suffix` is how that tool ends a unique index's name. */
export function tables(dialect: string, suffix: string) {
  return [
    'CREATE TABLE hidden_artists (id INTEGER PRIMARY KEY, stage_name VARCHAR(200) NOT NULL)',
    `CREATE UNIQUE INDEX hidden_artists_stage_name_${suffix} ON hidden_artists (stage_name)`,
    `CREATE TABLE hidden_songs (id INTEGER PRIMARY KEY, artist_id INTEGER NOT NULL, title VARCHAR(200) NOT NULL,
      CONSTRAINT hidden_songs_artist_id_fkey FOREIGN KEY (artist_id) REFERENCES hidden_artists (id))${dialect === 'mysql' ? ' ENGINE=InnoDB' : ''}`,
    `CREATE UNIQUE INDEX hidden_songs_artist_id_title_${suffix} ON hidden_songs (artist_id, title)`,
  ];
}
