import { Injectable, type PipeTransform } from '@nestjs/common';
import { formatCount } from '@whocould/domain';
import { IsId, validateDto } from '@whocould/validation';
import { Type } from 'class-transformer';
import {
  ArrayMaxSize,
  ArrayNotEmpty,
  IsBoolean,
  IsObject,
  IsOptional,
  ValidateNested,
} from 'class-validator';

const MAX_RULES = 200;
const MAX_ACTIONS = 2000;
const RULES_MESSAGE = `must be a list of up to ${formatCount(MAX_RULES, 'rule')}`;
const ACTIONS_MESSAGE = `must list 1 to ${MAX_ACTIONS} actions`;

/** Nobody should hold an action of `first` together with an action of `second`. */
export class DutyRuleDto {
  @IsId()
  name!: string;

  @IsId({ each: true, message: ACTIONS_MESSAGE })
  @ArrayMaxSize(MAX_ACTIONS, { message: ACTIONS_MESSAGE })
  @ArrayNotEmpty({ message: ACTIONS_MESSAGE })
  first!: string[];

  @IsId({ each: true, message: ACTIONS_MESSAGE })
  @ArrayMaxSize(MAX_ACTIONS, { message: ACTIONS_MESSAGE })
  @ArrayNotEmpty({ message: ACTIONS_MESSAGE })
  second!: string[];

  @IsOptional()
  @IsBoolean({ message: 'must be true or false' })
  anywhere?: boolean;
}

class DutyRulesDto {
  @Type(() => DutyRuleDto)
  @ValidateNested({ each: true })
  @IsObject({ each: true, message: RULES_MESSAGE })
  @ArrayMaxSize(MAX_RULES, { message: RULES_MESSAGE })
  @ArrayNotEmpty({ message: RULES_MESSAGE })
  rules!: DutyRuleDto[];
}

/** The rules are sent as a bare list, and class-validator needs an object around it. */
@Injectable()
export class DutyRulesPipe implements PipeTransform {
  async transform(rules: unknown): Promise<DutyRuleDto[]> {
    return (await validateDto(DutyRulesDto, { rules })).rules;
  }
}
