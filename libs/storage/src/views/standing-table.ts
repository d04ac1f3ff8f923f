import { bulkInsert, Statement } from '@whocould/database';
import { type KeysArgs, ViewTable } from './view-table';

export type StandingKey = number;

export interface StandingRow {
  readonly key: StandingKey;
  readonly body: string;
}

const insert = bulkInsert('standings', { key: 'bigint', body: 'text' });

const selectFrom = new Statement(({ db }, { tenant, key }: { tenant: number; key: number }) =>
  db
    .selectFrom('standings')
    .select(['key', 'body'])
    .where('tenant', '=', tenant)
    .where('key', '>=', key),
);

const selectByKeys = new Statement((dialect, { tenant, keys }: KeysArgs) =>
  dialect.db
    .selectFrom('standings')
    .select(['key', 'body'])
    .where('tenant', '=', tenant)
    .where(dialect.isIn('key', keys)),
);

/** Rows are only ever added, since the feed refers to them for good. */
export class StandingTable extends ViewTable {
  insert(rows: readonly StandingRow[]): Promise<void> {
    return insert(this.session, this.tenant, rows);
  }

  listFrom(key: StandingKey): Promise<StandingRow[]> {
    return selectFrom.all(this.session, { tenant: this.tenant, key });
  }

  findByKeys(keys: readonly StandingKey[]): Promise<StandingRow[]> {
    return selectByKeys.all(this.session, { tenant: this.tenant, keys });
  }
}
