import { clustered, type Dialect, type DatabaseSchema, serialKey } from '@whocould/database';

export const RECORDS_SCHEMA: DatabaseSchema = {
  part: 'records',
  migrations: [
    (dialect) => [
      `create table tenants (
        tenant ${serialKey(dialect)},
        name text not null unique,
        position bigint not null,
        "recordedAt" bigint not null
      )`,
      `create table entries (
        tenant bigint not null,
        position bigint not null,
        "recordedAt" bigint not null,
        source text not null,
        id text not null,
        event text not null,
        primary key (tenant, position)
      )`,
      'create unique index entries_by_identity on entries (tenant, source, id)',
      ...appendOnlyTriggers(dialect),
      'create table properties (name text primary key, value text not null)',
      `create table quarantine (
        id ${serialKey(dialect)},
        fingerprint text not null unique,
        tenant text,
        "receivedAt" bigint not null,
        origin text not null,
        reason text not null,
        payload text not null,
        status text not null
      )`,
      'create index quarantine_by_status on quarantine (status, id)',
      `create table keys (
        id text primary key,
        digest text not null unique,
        name text not null,
        scopes text not null,
        tenants text,
        "createdAt" bigint not null,
        "createdBy" text not null,
        "expiresAt" bigint,
        "revokedAt" bigint
      )`,
      `create table tiles (
        tenant bigint not null,
        level bigint not null,
        tile bigint not null,
        hashes text not null,
        primary key (tenant, level, tile)
      )`,
      `create table notes (
        name text not null,
        size bigint not null,
        note text not null,
        primary key (name, size)
      )`,
      `create table deliveries (
        name text not null,
        "last" bigint not null,
        "first" bigint not null,
        sender text not null,
        primary key (name, "last")
      ) ${clustered(dialect)}`,
      `create table runs (
        name text not null,
        run bigint not null,
        time bigint not null,
        "by" text not null,
        report text not null,
        position bigint not null,
        parameters text not null,
        primary key (name, run)
      )`,
    ],
    (dialect) => [
      'alter table tenants add column "leastVersion" bigint not null default 1',
      'alter table keys add column "user" text',
      `create table restores (
        name text not null,
        "after" bigint not null,
        time bigint not null,
        primary key (name, "after")
      )`,
      'alter table tenants add column "lastErasure" bigint not null default 0',
      'alter table tenants add column "unfinishedErasure" bigint not null default 0',
      'alter table entries add column "originalLeaf" text',
      ...redactOnlyTriggers(dialect),
      `create table imports (
        name text not null,
        id bigint not null,
        time bigint not null,
        sender text,
        "first" bigint not null,
        "last" bigint not null,
        duplicates bigint not null,
        coverage text not null,
        details text not null,
        "retractedAt" bigint,
        primary key (name, id)
      )`,
      // Format 1 did not tell files from batches. Those of the command line and spreadsheets were files.
      `insert into imports (name, id, time, sender, "first", "last", duplicates, coverage, details)
        select d.name, row_number() over (partition by d.name order by d."first"), e."recordedAt",
          d.sender, d."first", d."last", 0, '[[' || d."first" || ',' || d."last" || ']]', '{}'
        from deliveries d
        join tenants t on t.name = d.name
        join entries e on e.tenant = t.tenant and e.position = d."first"
        where d.sender like 'local%' or e.source = 'spreadsheet'`,
    ],
  ],
};

function appendOnlyTriggers({ name }: Dialect): string[] {
  if (name === 'sqlite') {
    return ['update', 'delete'].map(
      (verb) => `create trigger entries_no_${verb} before ${verb} on entries
        begin select raise(abort, 'the log is append-only'); end`,
    );
  }
  return [
    `create function refuse_log_change() returns trigger language plpgsql
      as $$ begin raise exception 'the log is append-only'; end $$`,
    `create trigger entries_append_only before update or delete or truncate on entries
      for each statement execute function refuse_log_change()`,
  ];
}

/** Lets an entry change only as a redaction, which keeps its place, its time and its original leaf. */
function redactOnlyTriggers({ name }: Dialect): string[] {
  const isNoRedaction = `new."originalLeaf" is null
    or new."originalLeaf" <> coalesce(old."originalLeaf", new."originalLeaf")
    or new.tenant <> old.tenant or new.position <> old.position or new."recordedAt" <> old."recordedAt"`;
  if (name === 'sqlite') {
    return [
      'drop trigger if exists entries_no_update',
      `create trigger entries_no_update before update on entries when ${isNoRedaction}
        begin select raise(abort, 'the log is append-only'); end`,
    ];
  }
  return [
    'drop trigger if exists entries_append_only on entries',
    `create trigger entries_append_only before delete or truncate on entries
      for each statement execute function refuse_log_change()`,
    `create trigger entries_redact_only before update on entries
      for each row when (${isNoRedaction}) execute function refuse_log_change()`,
  ];
}
