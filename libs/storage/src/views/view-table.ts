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

export interface KeysArgs {
  tenant: number;
  keys: readonly number[];
}

export const IDENTITY_COLUMNS = { source: 'text', id: 'text' } as const;

/** Whether a row had been recorded, and not yet retracted, at a position. */
export function effectiveAt(position: Position): RawBuilder<boolean> {
  return sql`(position <= ${position} and ("retractedAt" is null or "retractedAt" > ${position}))`;
}

/** The arguments for marking one event's rows about one entity as retracted. */
export interface RetractionArgs {
  tenant: number;
  entity: number;
  position: number;
  retractedAt: number;
}
