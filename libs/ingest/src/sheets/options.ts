import type { Policy, RecordedTime, ValidTime } from '@whocould/domain';
import type { TenantViews } from '@whocould/storage';

export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

/** What a spreadsheet cannot say for itself. */
export interface SheetOptions {
  readonly tz?: string;
  readonly dateOrder?: DateOrder;
  readonly encoding?: string;
  readonly sheet?: string;
  /** For spaces whose rows give none. */
  readonly spaceType?: string;
  /** The start of rows that give none. */
  readonly asOf?: ValidTime;
}

export interface SheetContext {
  /** Gives nothing for a tenant that has no views yet. */
  readonly withViews: <T>(work: (views: TenantViews) => Promise<T>) => Promise<T | undefined>;
  /** The policies whose roles and licences may be named. */
  readonly policies: readonly Policy[];
  readonly now: RecordedTime;
  readonly warnings: Set<string>;
}
