import { execFileSync } from 'node:child_process';
import pg from 'pg';
import { pathOf } from './processes.mjs';

const SERVER =
  process.env.TEST_DATABASE_URL ??
  `postgres://postgres@127.0.0.1:${process.env.PGPORT ?? 5432}/postgres`;
export const BROKER = '127.0.0.1:9092';

let isUp = false;

/** They are left running. `npm run services:down` stops them. */
export function startServices() {
  const program = pathOf('../../infra/services/main.mjs');
  if (!isUp) execFileSync(process.execPath, [program, 'up'], { stdio: ['ignore', 2, 2] });
  isUp = true;
}

async function withClient(url, work) {
  const client = new pg.Client(url);
  await client.connect();
  return work(client).finally(() => client.end());
}

/** Gives the work a client of a new, empty database, and its URL. */
export function withDatabase(work) {
  startServices();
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
