import { formatList } from '@whocould/domain';
import { IsId } from '@whocould/validation';
import { IsBoolean, IsIn, IsOptional, MaxLength } from 'class-validator';

export const WEBHOOK_FORMATS = ['cloudevents', 'slack', 'teams'] as const;
export const DIRECTIONS = ['gained', 'lost'] as const;
/** The fields that choose which changes a webhook gets. */
export const WEBHOOK_FILTERS = [
  'user',
  'space',
  'action',
  'direction',
  'privileged',
  'correction',
  'whenDue',
] as const;

export type WebhookFormat = (typeof WEBHOOK_FORMATS)[number];

const MAX_URL_LENGTH = 2048;
const SWITCH = { message: 'must be true or false' };

export class CreateWebhookDto {
  @MaxLength(MAX_URL_LENGTH, {
    message: `must be an address of up to ${MAX_URL_LENGTH} characters`,
  })
  url!: string;

  @IsOptional()
  @IsId()
  name?: string;

  @IsOptional()
  @IsIn(WEBHOOK_FORMATS, { message: `must be ${formatList(WEBHOOK_FORMATS, 'or')}` })
  format?: WebhookFormat;

  @IsOptional()
  @IsId()
  user?: string;

  @IsOptional()
  @IsId()
  space?: string;

  @IsOptional()
  @IsId()
  action?: string;

  @IsOptional()
  @IsIn(DIRECTIONS, { message: `must be ${formatList(DIRECTIONS, 'or')}` })
  direction?: (typeof DIRECTIONS)[number];

  /** True keeps only changes that involve a privileged role, and false only the others. */
  @IsOptional()
  @IsBoolean(SWITCH)
  privileged?: boolean;

  /** True keeps only corrections of the past, and false only the others. */
  @IsOptional()
  @IsBoolean(SWITCH)
  correction?: boolean;

  /** Also sends a message when an end date or a scheduled change takes effect. */
  @IsOptional()
  @IsBoolean(SWITCH)
  whenDue?: boolean;
}
