import { Client } from 'pg';
import { atTheEnd, newTenant } from './scratch';

const SERVER =
  process.env.TEST_DATABASE_URL ??
  `postgres://postgres@127.0.0.1:${process.env.PGPORT ?? 5432}/postgres`;

export async function query(url, sql) {
  const client = new Client(url);
  await client.connect().catch((error) => {
    throw new Error(`These tests need PostgreSQL: run \`npm run services:up\`. ${error.message}`);
  });
  return client.query(sql).finally(() => client.end());
}

/** The URL of a new, empty database, which is dropped when the test file ends. */
export async function scratchDatabase() {
  const name = `whocould_${newTenant().replaceAll('-', '_')}`;
  await query(SERVER, `create database ${name}`);
  atTheEnd(() => query(SERVER, `drop database ${name} with (force)`));
  return Object.assign(new URL(SERVER), { pathname: `/${name}` }).href;
}
