import { clustered, type DatabaseSchema, serialKey } from '@whocould/database';

export const VIEWS_SCHEMA: DatabaseSchema = {
  part: 'views',
  migrations: [
    (dialect) => [
      `create table checkpoints (
        tenant ${serialKey(dialect)},
        name text not null unique,
        position bigint not null,
        "lastEntry" text not null,
        watermark bigint not null,
        start bigint not null,
        baseline bigint not null,
        epoch text not null,
        "labelCount" bigint not null,
        "feedId" text not null,
        "feedLength" bigint not null
      )`,
      `create table entities (
        tenant bigint not null,
        key bigint not null,
        kind text not null,
        id text not null,
        primary key (tenant, key)
      ) ${clustered(dialect)}`,
      'create unique index entities_by_id on entities (tenant, kind, id)',
      `create table events (
        tenant bigint not null,
        position bigint not null,
        time bigint not null,
        "recordedAt" bigint not null,
        type text not null,
        actor text,
        "foundBy" text,
        "notBefore" bigint,
        source text not null,
        id text not null,
        primary key (tenant, position)
      ) ${clustered(dialect)}`,
      'create index events_found on events (tenant, position) where "foundBy" is not null',
      `create table beginnings (
        tenant bigint not null,
        position bigint not null,
        start bigint not null,
        baseline bigint not null,
        primary key (tenant, position)
      ) ${clustered(dialect)}`,
      `create table facts (
        tenant bigint not null,
        entity bigint not null,
        position bigint not null,
        ordinal bigint not null,
        time bigint not null,
        attribute text not null,
        target bigint not null,
        item text not null,
        value text,
        primary key (tenant, entity, position, ordinal)
      ) ${clustered(dialect)}`,
      'create index facts_by_target on facts (tenant, target, time) where target <> 0',
      `create table labels (
        tenant bigint not null,
        entity bigint not null,
        position bigint not null,
        field text not null,
        time bigint not null,
        text text not null,
        folded text not null,
        primary key (tenant, entity, position, field)
      ) ${clustered(dialect)}`,
      `create table standings (
        tenant bigint not null,
        key bigint not null,
        body text not null,
        primary key (tenant, key)
      )`,
      // Keyed by its end, so that the first row past an instant is the only one that can cover it.
      `create table access (
        tenant bigint not null,
        "user" bigint not null,
        space bigint not null,
        "to" bigint not null,
        "from" bigint not null,
        standing bigint not null,
        primary key (tenant, "user", space, "to")
      ) ${clustered(dialect)}`,
      'create index access_by_space on access (tenant, space, "user", "to", "from", standing)',
      `create table feed (
        tenant bigint not null,
        sequence bigint not null,
        position bigint not null,
        "user" bigint not null,
        space bigint not null,
        "from" bigint not null,
        "to" bigint not null,
        "before" bigint,
        "after" bigint,
        causes text not null,
        correction bigint not null,
        primary key (tenant, sequence)
      ) ${clustered(dialect)}`,
      'create index feed_by_user on feed (tenant, "user", sequence)',
    ],
    (dialect) => [
      // The rename also stops any running instance of format 1, which can no longer read this table.
      'alter table checkpoints rename column "labelCount" to revision',
      // The projector fills these again. Emptying a whole table is far quicker than deleting each tenant's rows.
      ...['events', 'facts', 'labels', 'access'].map(
        (table) => `${dialect.name === 'sqlite' ? 'delete from' : 'truncate'} ${table}`,
      ),
      'alter table checkpoints add column projector bigint not null default 1',
      'alter table checkpoints add column "lastRetraction" bigint not null default 0',
      'alter table checkpoints add column "lastErasure" bigint not null default 0',
      'alter table checkpoints add column paused text',
      'alter table events add column "retractedAt" bigint',
      'create index events_by_id on events (tenant, id)',
      'alter table facts add column "until" bigint',
      'alter table facts add column basis text',
      'alter table facts add column "retractedAt" bigint',
      'alter table labels add column "retractedAt" bigint',
      'alter table labels add column stem text',
      'create index labels_by_text on labels (tenant, substr(folded, 1, 200))',
      `create table retractions (
        tenant bigint not null,
        position bigint not null,
        source text not null,
        id text not null,
        primary key (tenant, position)
      ) ${clustered(dialect)}`,
      'create index retractions_by_id on retractions (tenant, id)',
      `create table looks (
        tenant bigint not null,
        entity bigint not null,
        look text not null,
        primary key (tenant, entity, look)
      ) ${clustered(dialect)}`,
      'create index looks_by_look on looks (tenant, look)',
      // Ids, not entity keys, since use puts nobody on record.
      `create table uses (
        tenant bigint not null,
        position bigint not null,
        time bigint not null,
        "user" text not null,
        space text,
        action text not null,
        resource text,
        primary key (tenant, position)
      ) ${clustered(dialect)}`,
      'create index uses_by_time on uses (tenant, time, position)',
      'create index uses_by_user on uses (tenant, "user", time, position)',
      'create index uses_by_resource on uses (tenant, resource, time) where resource is not null',
      `create table space_versions (
        tenant bigint not null,
        space bigint not null,
        position bigint not null,
        primary key (tenant, space)
      ) ${clustered(dialect)}`,
      `create table traits (
        tenant bigint not null,
        entity bigint not null,
        trait text not null,
        "to" bigint not null,
        "from" bigint not null,
        value text not null,
        primary key (tenant, entity, trait, "to")
      ) ${clustered(dialect)}`,
      'create index traits_by_start on traits (tenant, trait, value, "from", "to") where entity <> 0',
      'create index traits_by_end on traits (tenant, trait, value, "to") where entity <> 0',
      `create table marks (
        tenant bigint not null,
        entity bigint not null,
        mark text not null,
        primary key (tenant, entity, mark)
      ) ${clustered(dialect)}`,
      `create table feed_runs (
        tenant bigint not null,
        last bigint not null,
        position bigint not null,
        "user" bigint not null,
        earliest bigint not null,
        latest bigint not null,
        changes text not null,
        primary key (tenant, last)
      ) ${clustered(dialect)}`,
      // Each row of the old feed becomes a run of one. The long number is the end of an open interval.
      `insert into feed_runs
        select tenant, sequence, position, "user", "from",
          case when "to" < 253402300800000 then "to" else "from" end,
          ';' || cast(space as text) || ',,'
            || case when "to" < 253402300800000 then cast("to" - "from" as text) else '' end || ','
            || coalesce(cast("before" as text), '') || ',' || coalesce(cast("after" as text), '') || ','
            || case when correction = 1 then '1' else '' end || ',' || causes
        from feed`,
      'drop table feed',
      'create index feed_runs_by_user on feed_runs (tenant, "user", last)',
    ],
  ],
};
