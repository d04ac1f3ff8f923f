import { ValidationPipe } from '@nestjs/common';
import { isJsonObject, type LedgerError, formatList, unreadableInputError } from '@whocould/domain';
import { PACKABLE_QUESTIONS } from '@whocould/queries';
import { IsId } from '@whocould/validation';
import { Type } from 'class-transformer';
import {
  IsArray,
  IsIn,
  IsInt,
  IsObject,
  IsOptional,
  IsString,
  Max,
  Min,
  ValidateNested,
} from 'class-validator';
import { type Pack, PACK_FORMATS } from './pack';

/** Times are in milliseconds. This is far past any date, and still an exact integer. */
const MAX_TIME = 1e15 - 1;

class PackQuestionDto {
  @IsIn(PACKABLE_QUESTIONS) name!: string;
  @IsObject() parameters!: object;
}

class PackAnswerDto {
  @IsInt() @Min(0) @Max(Number.MAX_SAFE_INTEGER) position!: number;
}

class PackBeginningDto {
  @IsInt() @Min(-MAX_TIME) @Max(MAX_TIME) start!: number;
  @IsInt() @Min(-MAX_TIME) @Max(MAX_TIME) baseline!: number;
}

class PackEntryDto {
  @IsString() entry!: string;
  @IsArray() @IsString({ each: true }) proof!: string[];
}

/** The outline of a pack. Fields that it does not name are allowed, since later releases add some. */
export class PackDto {
  @IsIn(PACK_FORMATS) format!: string;
  @IsId() tenant!: string;
  @IsObject() @ValidateNested() @Type(() => PackQuestionDto) question!: PackQuestionDto;
  @IsObject() @ValidateNested() @Type(() => PackAnswerDto) answer!: PackAnswerDto;
  @IsObject() @ValidateNested() @Type(() => PackBeginningDto) beginning!: PackBeginningDto;

  @IsArray()
  @IsObject({ each: true })
  @ValidateNested({ each: true })
  @Type(() => PackEntryDto)
  entries!: PackEntryDto[];

  @IsOptional()
  @IsArray()
  @IsObject({ each: true })
  @ValidateNested({ each: true })
  @Type(() => PackEntryDto)
  erasures?: PackEntryDto[];

  @IsString() checkpoint!: string;
}

const notAPackError = (field: string): LedgerError =>
  unreadableInputError(
    `This is not a pack of the format ${formatList(PACK_FORMATS, 'or')}: see its ${field}.`,
  );

const pipe = new ValidationPipe({
  exceptionFactory: ([first]) => notAPackError(first?.property ?? 'format'),
});

export async function validatePack(value: unknown): Promise<Pack> {
  if (!isJsonObject(value)) throw notAPackError('format');
  await pipe.transform(value, { type: 'body', metatype: PackDto }).catch((error: unknown) => {
    throw error instanceof RangeError ? notAPackError('nesting') : error;
  });
  return value as unknown as Pack;
}
