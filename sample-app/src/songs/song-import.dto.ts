import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { ArrayMaxSize, ArrayNotEmpty, IsArray, IsBoolean, IsInt, IsNotEmpty, IsString, Min } from 'class-validator';

/** One row of a spreadsheet. Its cells are text, which the declared types convert. */
export class SongRowDto {
  @ApiProperty()
  @IsString()
  @IsNotEmpty()
  title!: string;

  @ApiProperty()
  @IsInt()
  @Min(1)
  seconds!: number;

  @ApiProperty()
  @IsInt()
  artist_id!: number;

  @ApiPropertyOptional({ default: true })
  @IsBoolean()
  released: boolean = true;
}

/** The handler checks the rows themselves. */
export class SongImportDto {
  @ApiProperty({ type: [SongRowDto] })
  @IsArray()
  @ArrayNotEmpty()
  @ArrayMaxSize(1000)
  rows!: unknown[];
}
