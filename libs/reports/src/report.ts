import type { EntityKey, Period } from '@whocould/domain';
import type { Caveat, Cohort, Query, Reading, RecordFields } from '@whocould/queries';
import type { DutyRuleDto } from './duty-rules.dto';

export type Cell = string | number | boolean | null | readonly string[];
export type Row = Record<string, Cell>;

/** What a report is asked about. */
export interface Brief {
  readonly given: Query['given'];
  /** An instant is a period of one millisecond. */
  readonly period: Period;
  readonly spaces: readonly EntityKey[] | undefined;
  /** Whether any policy of the period has licences. */
  readonly hasLicences: boolean;
  /** For separation of duties. */
  readonly rules: readonly DutyRuleDto[] | undefined;
  readonly positionAt: (time: number) => Promise<number>;
}

/** A report is worked out for a few people at a time. */
export interface Report {
  readonly columns: readonly string[];
  /** What its rows mean, and what it assumed. */
  readonly notes: readonly string[];
  readonly rowsOf: (cohort: Cohort) => Promise<Row[]> | Row[];
  /** Whether the record cannot vouch for the row. */
  readonly isUnknown: (row: Row) => boolean;
}

export type Plan = (brief: Brief, reading: Reading) => Promise<Report> | Report;

export interface Cover extends RecordFields {
  readonly report: string;
  readonly title: string;
  readonly tenant: string;
  readonly at?: string;
  readonly from?: string;
  readonly to?: string | null;
  readonly zone: string;
  readonly spaces: readonly string[] | null;
  readonly position: number;
  readonly policies: readonly string[];
  readonly caveats: readonly Caveat[];
  readonly notes: readonly string[];
  readonly columns: readonly string[];
}

/** Known only once every row has been made. A report without it is cut short. */
export interface Ending {
  rows: number;
  unknown: number;
}

export function columns(names: string): string[] {
  return names.split(' ');
}

export function hasEntries(cell: Cell | undefined): boolean {
  return Array.isArray(cell) && cell.length > 0;
}

export const HOLDING_COLUMNS = columns(
  'user userName userEmail status space spaceName spaceType resource resourceName role route group groupName licence since until grantedBy grantedByName addedBy event missing',
);
