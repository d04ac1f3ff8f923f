import type { Policy, RecordedTime, ValidTime } from '@whocould/domain';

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
  /** The policies whose roles and licences may be named. */
  readonly policies: readonly Policy[];
  readonly now: RecordedTime;
  readonly warnings: Set<string>;
}
