import { ApiPropertyOptional } from '@nestjs/swagger';
import { Type } from 'class-transformer';
import { Allow, IsBoolean, IsInt, IsOptional, Max, Min, ValidateNested } from 'class-validator';

export class SongFilterDto {
  @ApiPropertyOptional()
  @IsOptional()
  @IsInt()
  artist_id?: number;

  @ApiPropertyOptional()
  @IsOptional()
  @IsBoolean()
  released?: boolean;
}

/** A query string is converted by the declared types. */
export class SongQueryDto {
  @ApiPropertyOptional({ default: 20 })
  @IsInt()
  @Min(1)
  @Max(100)
  limit: number = 20;

  /** `?filter[artist_id]=2` */
  @ApiPropertyOptional()
  @IsOptional()
  @ValidateNested()
  @Type(() => SongFilterDto)
  filter?: SongFilterDto;

  /** The sample's own `?debug=off`. It is declared so that it earns no hint. */
  @Allow()
  debug?: string;
}
