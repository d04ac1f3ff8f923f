import type { EntityKey, Period } from '@whocould/domain';
import type { Roster } from '@whocould/ingest';
import type { Caveat, UserBatch, ParsedQuery, ReadSnapshot, RecordFields } from '@whocould/queries';
import type { DutyRuleDto } from './duty-rules.dto';

export type ReportCell = string | number | boolean | null | readonly string[];
export type ReportRow = Record<string, ReportCell>;

/** What a report is asked about. */
export interface ReportParams {
  readonly given: ParsedQuery['params'];
  /** An instant is a period of one millisecond. */
  readonly period: Period;
  readonly spaces: readonly EntityKey[] | undefined;
  /** Whether any policy of the period has licences. */
  readonly hasLicences: boolean;
  /** For separation of duties. */
  readonly rules: readonly DutyRuleDto[] | undefined;
  /** For leavers. */
  readonly roster: Roster | undefined;
  readonly positionAt: (time: number) => Promise<number>;
}

/** A report's columns and notes, and how to compute its rows for a few people at a time. */
export interface ReportPlan {
  readonly columns: readonly string[];
  /** What its rows mean, and what it assumed. */
  readonly notes: readonly string[];
  readonly buildRows: (cohort: UserBatch) => Promise<ReportRow[]> | ReportRow[];
  /** Whether the recorded data is insufficient to be sure of the row. */
  readonly isUnknown: (row: ReportRow) => boolean;
}

export type ReportPlanner = (
  params: ReportParams,
  snapshot: ReadSnapshot,
) => Promise<ReportPlan> | ReportPlan;

export interface ReportHeader extends RecordFields {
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

/** Known only after the last row. A report without these totals is truncated. */
export interface ReportTotals {
  rows: number;
  unknown: number;
}

export function columns(names: string): string[] {
  return names.split(' ');
}

export function hasEntries(cell: ReportCell | undefined): boolean {
  return Array.isArray(cell) && cell.length > 0;
}

export const HOLDING_COLUMNS = columns(
  'user userName userEmail status space spaceName spaceType resource resourceName role route group groupName licence since until grantedBy grantedByName addedBy event missing',
);
