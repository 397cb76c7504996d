import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { IsEmail, IsIn, IsNotEmpty, IsOptional, IsString, MaxLength } from 'class-validator';

const GENRES = ['jazz', 'rock', 'electronic'];

export class CreateArtistDto {
  @ApiProperty({ example: 'Can' })
  @IsString()
  @IsNotEmpty()
  @MaxLength(80)
  name!: string;

  @ApiProperty({ enum: GENRES })
  @IsIn(GENRES)
  genre!: string;

  @ApiPropertyOptional({ format: 'email' })
  @IsOptional()
  @IsEmail()
  contact_email?: string;
}
