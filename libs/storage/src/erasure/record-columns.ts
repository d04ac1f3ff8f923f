import type { Tables } from '@whocould/database';
import type { Redactor } from '@whocould/domain';
import type { DerivedTable } from '../views/tenant-views';

type Treatment = 'kept' | 'text' | 'actor' | 'user' | 'json' | 'payload';

type TextColumn<Table extends keyof Tables> = {
  [Column in keyof Tables[Table]]: NonNullable<Tables[Table][Column]> extends string
    ? Column
    : never;
}[keyof Tables[Table]];

/** How to find one tenant's rows. `key` is unique among them. */
export interface RowScope {
  readonly key: string;
  readonly tenantColumn?: string;
  readonly belongsTo?: (row: Record<string, unknown>, tenant: string) => boolean;
}

export interface RecordTable<Column extends PropertyKey = string> {
  /** The database that has it, if not the log's. */
  readonly part?: 'controls';
  /** Left out if no column can hold a person's text. */
  readonly rows?: RowScope;
  readonly columns: Readonly<Record<Column, Treatment>>;
}

/** The log is redacted entry by entry, and the views are then built from it again. */
type RecordTableName = Exclude<keyof Tables, 'entries' | DerivedTable>;

/** What an erasure does to each text column. A new table or column does not compile until it is listed here. */
export const RECORD_TABLES: {
  readonly [Table in RecordTableName]: RecordTable<TextColumn<Table>>;
} = {
  quarantine: {
    // A message that names no tenant may be anyone's.
    rows: { key: 'id', belongsTo: (row, tenant) => (row.tenant ?? tenant) === tenant },
    columns: {
      fingerprint: 'kept',
      tenant: 'kept',
      status: 'kept',
      origin: 'json',
      reason: 'json',
      payload: 'payload',
    },
  },
  deliveries: {
    rows: { key: 'last', tenantColumn: 'name' },
    columns: { name: 'kept', sender: 'actor' },
  },
  imports: {
    rows: { key: 'id', tenantColumn: 'name' },
    columns: { name: 'kept', coverage: 'kept', sender: 'actor', details: 'json' },
  },
  runs: {
    rows: { key: 'run', tenantColumn: 'name' },
    columns: { name: 'kept', report: 'kept', by: 'actor', parameters: 'json' },
  },
  keys: {
    rows: {
      key: 'id',
      belongsTo: ({ tenants }, tenant) =>
        typeof tenants !== 'string' || (JSON.parse(tenants) as string[]).includes(tenant),
    },
    columns: {
      id: 'kept',
      digest: 'kept',
      scopes: 'kept',
      tenants: 'kept',
      name: 'text',
      user: 'user',
      createdBy: 'actor',
    },
  },
  properties: {
    rows: {
      key: 'name',
      belongsTo: ({ name }, tenant) =>
        String(name).replace(/^\S+ /, '') === tenant && name !== tenant,
    },
    columns: { name: 'kept', value: 'json' },
  },
  webhooks: {
    part: 'controls',
    rows: { key: 'id', tenantColumn: 'name' },
    columns: {
      id: 'kept',
      name: 'kept',
      url: 'kept',
      secret: 'kept',
      cursor: 'kept',
      holder: 'kept',
      options: 'json',
      createdBy: 'actor',
      lastError: 'text',
    },
  },
  // The user is part of the key, so `redactDues` sees to it.
  webhook_dues: { columns: { webhook: 'kept', space: 'kept', user: 'user' } },
  revocations: { columns: { id: 'kept' } },
  long_appends: { columns: { name: 'kept' } },
  restores: { columns: { name: 'kept' } },
  versions: { columns: { part: 'kept' } },
  tenants: { columns: { name: 'kept' } },
  tiles: { columns: { hashes: 'kept' } },
  notes: { columns: { name: 'kept', note: 'kept' } },
  published: { columns: { destination: 'kept', name: 'kept', cursor: 'kept' } },
  // A rebuild keeps these three, so they must never hold a person's text.
  checkpoints: {
    columns: { name: 'kept', lastEntry: 'kept', epoch: 'kept', feedId: 'kept', paused: 'kept' },
  },
  standings: { columns: { body: 'kept' } },
  feed_runs: { columns: { changes: 'kept' } },
  space_versions: { columns: {} },
};

/** Returns the same row if it holds no erased text. */
export function redactRow<Row extends object>(
  row: Row,
  { columns }: RecordTable,
  redactor: Redactor,
): Row {
  let result = row;
  for (const [column, value] of Object.entries(row)) {
    if (typeof value !== 'string') continue;
    const redacted = redactValue(value, columns[column] ?? 'text', redactor);
    if (redacted !== value) result = { ...result, [column]: redacted };
  }
  return result;
}

function redactValue(value: string, treatment: Treatment, redactor: Redactor): string {
  if (treatment === 'kept') return value;
  if (treatment === 'payload')
    return Buffer.from(redactor.payload(Buffer.from(value, 'base64'))).toString('base64');
  if (treatment !== 'json') return redactor[treatment](value);
  const data: unknown = JSON.parse(value);
  const redacted = redactor.data(data);
  return redacted === data ? value : JSON.stringify(redacted);
}
