import type { Session } from '../sql/database';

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
