import { formatList } from '@whocould/domain';
import { IsId, IsTimestamp } from '@whocould/validation';
import {
  ArrayMaxSize,
  ArrayNotEmpty,
  IsIn,
  IsOptional,
  IsString,
  ValidateIf,
} from 'class-validator';
import { type AuthScope, SCOPES } from './principal';

const MAX_TENANTS = 1000;
const SCOPES_MESSAGE = `must list some of ${formatList(SCOPES, 'and')}`;
const TENANTS_MESSAGE = `must list 1 to ${MAX_TENANTS} tenants, or be null for all`;
export const EXPIRY_MESSAGE = 'must be a time in the future, with its zone';

export class CreateKeyDto {
  @IsId()
  name!: string;

  @IsIn(SCOPES, { each: true, message: SCOPES_MESSAGE })
  @ArrayNotEmpty({ message: SCOPES_MESSAGE })
  scopes!: AuthScope[];

  /** Null stands for every tenant. It must be given, so that a forgotten field grants nothing. */
  @ValidateIf((key: CreateKeyDto) => key.tenants !== null)
  @IsString({ each: true, message: TENANTS_MESSAGE })
  @ArrayMaxSize(MAX_TENANTS, { message: TENANTS_MESSAGE })
  @ArrayNotEmpty({ message: TENANTS_MESSAGE })
  tenants!: string[] | null;

  @IsOptional()
  @IsTimestamp({ message: EXPIRY_MESSAGE })
  expiresAt?: string | null;

  /** The id of the ledger's user who holds the key. */
  @IsOptional()
  @IsId()
  user?: string | null;
}
