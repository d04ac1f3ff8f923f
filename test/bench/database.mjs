import pg from 'pg';
import * as postgres from '../../infra/services/postgres.mjs';

const SERVER =
  process.env.TEST_DATABASE_URL ??
  `postgres://postgres@127.0.0.1:${process.env.PGPORT ?? 5432}/postgres`;

async function withClient(url, work) {
  const client = new pg.Client(url);
  await client.connect();
  return work(client).finally(() => client.end());
}

/** Gives the work a client of a new, empty database, and its URL. */
export async function withDatabase(work) {
  await postgres.up();
  const name = `whocould_bench_${process.pid}_${Date.now()}`;
  const url = Object.assign(new URL(SERVER), { pathname: `/${name}` }).href;
  return withClient(SERVER, async (server) => {
    await server.query(`create database ${name}`);
    try {
      return await withClient(url, (client) => work(client, url));
    } finally {
      await server.query(`drop database ${name} with (force)`);
    }
  });
}
