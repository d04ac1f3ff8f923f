import type { DatabaseSchema } from '@whocould/database';

/** A SQLite file has one writer, so what cannot wait for an import is kept apart from the log. */
export const CONTROLS_SCHEMA: DatabaseSchema = {
  part: 'controls',
  migrations: [
    () => [
      'create table revocations (id text primary key, "revokedAt" bigint not null)',
      `create table long_appends (
        name text primary key,
        since bigint not null,
        "heldAt" bigint not null
      )`,
      `create table webhooks (
        id text primary key,
        name text not null,
        url text not null,
        secret text not null,
        options text not null,
        "createdAt" bigint not null,
        "createdBy" text not null,
        cursor text not null,
        scanned bigint not null,
        "deliveredAt" bigint,
        failures bigint not null,
        "failingSince" bigint,
        "lastError" text,
        holder text,
        "heldUntil" bigint not null
      )`,
      'create index webhooks_by_tenant on webhooks (name)',
      `create table webhook_dues (
        webhook text not null,
        time bigint not null,
        "user" text not null,
        space text not null,
        primary key (webhook, time, "user", space)
      )`,
    ],
  ],
};
