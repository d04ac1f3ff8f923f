import type {
  Fact,
  MappingRules,
  Policy,
  Position,
  RecordedTime,
  ValidTime,
} from '@whocould/domain';
import type { EventCatalog } from '@whocould/events';
import type { ImportRecord, LogEntry, TenantViews } from '@whocould/storage';
import type { DateOptions } from '../grid/sheet-date-parser';
import type { SheetReport } from './sheet-report';
import type { ErasedRows } from './erased-rows';

/** How to read a kind of file, as the flags give it. It can be saved under a name. */
export interface MappingOptions extends DateOptions, MappingRules {
  readonly encoding?: string;
  readonly sheet?: string;
  /** The default type for spaces whose rows give none. */
  readonly spaceType?: string;
  readonly matrix?: string;
  readonly hiddenRows?: string;
  readonly struckRows?: string;
}

/** Import options that supply what a spreadsheet does not state. */
export interface SheetOptions extends MappingOptions {
  readonly list?: string;
  /** The default start for rows that give none. */
  readonly asOf?: ValidTime;
  /** Takes users, groups and spaces as ids, without matching them against the ledger. */
  readonly exactIds?: boolean;
  /** For a sender who may not read the ledger, and so must not learn of it from the answer. */
  readonly hidesLedger?: boolean;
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
  /** Undefined for a tenant that has erased nobody. */
  readonly erased: ErasedRows | undefined;
  readonly now: RecordedTime;
  /** For warnings that may tell of the ledger. Those about the file alone go in the report. */
  readonly warnings: Set<string>;
  readonly report: SheetReport;
}
