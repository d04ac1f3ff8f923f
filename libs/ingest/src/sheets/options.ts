import type { Fact, Policy, Position, RecordedTime, ValidTime } from '@whocould/domain';
import type { EventCatalog } from '@whocould/events';
import type { ImportRecord, LogEntry, TenantViews } from '@whocould/storage';

export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

/** Import options that supply what a spreadsheet does not state. */
export interface SheetOptions {
  readonly tz?: string;
  readonly dateOrder?: DateOrder;
  readonly encoding?: string;
  readonly sheet?: string;
  /** The default type for spaces whose rows give none. */
  readonly spaceType?: string;
  /** The default start for rows that give none. */
  readonly asOf?: ValidTime;
  /** Takes users, groups and spaces as ids, without matching them against the ledger. */
  readonly exactIds?: boolean;
}

export interface SheetContext {
  readonly catalog: EventCatalog;
  /** Resolves to undefined for a tenant that has no views yet. */
  readonly withViews: <T>(work: (views: TenantViews) => Promise<T>) => Promise<T | undefined>;
  readonly entriesAt: (positions: readonly Position[]) => AsyncIterable<readonly LogEntry[]>;
  /** The policies whose roles and licences may be named. */
  readonly policies: readonly Policy[];
  /** The policy adoptions, in the order in which they took effect. */
  readonly adoptions: readonly Fact[];
  readonly imports: readonly ImportRecord[];
  readonly now: RecordedTime;
  readonly warnings: Set<string>;
}
