import { Column, Entity, JoinColumn, ManyToOne, PrimaryGeneratedColumn, UpdateDateColumn } from 'typeorm';
import { Artist } from '../artists/artist.entity.js';

@Entity('songs')
export class Song {
  @PrimaryGeneratedColumn()
  id!: number;

  @Column()
  title!: string;

  @Column()
  seconds!: number;

  @Column({ default: true })
  released!: boolean;

  @Column()
  artist_id!: number;

  @ManyToOne(() => Artist)
  @JoinColumn({ name: 'artist_id' })
  artist?: Artist;

  @UpdateDateColumn()
  updated_at!: Date;
}
