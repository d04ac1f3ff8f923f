import type { Session } from '@whocould/database';
import type { Position } from '@whocould/domain';
import { type RawBuilder, sql } from 'kysely';

/** One tenant's rows in one table, within one transaction. */
export abstract class ViewTable {
  constructor(
    protected readonly session: Session,
    protected readonly tenant: number,
  ) {}
}

export interface Keys {
  tenant: number;
  keys: readonly number[];
}

export const IDENTITY = { source: 'text', id: 'text' } as const;

/** Whether a row had been recorded, and not yet retracted, at a position. */
export function countingAt(position: Position): RawBuilder<boolean> {
  return sql`(position <= ${position} and ("retractedAt" is null or "retractedAt" > ${position}))`;
}

/** What one event said about one entity. */
export interface Mark {
  tenant: number;
  entity: number;
  position: number;
  retractedAt: number;
}
