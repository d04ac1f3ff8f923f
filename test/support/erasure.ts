import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { ALL_TIME, diffStandings } from '@whocould/domain';
import { ErasureService } from '@whocould/erasure';
import { SnapshotService } from '@whocould/queries';
import { exportLog } from '@whocould/storage';

export const erase = ({ app, name }, user, more = {}) =>
  app.get(ErasureService).erase(name, { user, reason: 'Request 114', ...more }, 'dpo');

export const exportOf = async ({ store, name }) =>
  text(exportLog(store.log, name, await store.log.head(name)));

/** A long run of base64 spells a short name now and then. */
export const withoutHashes = (content) => content.replace(/[A-Za-z0-9+/]{43,}=*/g, '#');

/** Each match of the pattern in the bytes of any file, with the file's name and what stands around it. */
export function tracesInFiles(folder, pattern) {
  const around = new RegExp(`.{0,30}(${pattern.source}).{0,30}`, 'giu');
  return readdirSync(folder)
    .filter((name) => !name.endsWith('.pem'))
    .flatMap((name) => {
      const found = withoutHashes(readFileSync(join(folder, name), 'utf8')).match(around) ?? [];
      return found.map((each) => `${name}: ${each}`);
    });
}

/** The same in every row of every table, whatever tables there are. */
export async function tracesInRows({ store }, pattern) {
  const traces = [];
  for (const [table, rows] of await readAllTables(store)) {
    for (const row of rows) {
      const payload = row.payload ? Buffer.from(row.payload, 'base64') : '';
      const content = `${JSON.stringify({ ...row, payload: undefined })} ${payload}`;
      if (pattern.test(withoutHashes(content))) traces.push(`${table}: ${content}`);
    }
  }
  return traces;
}

async function readAllTables(store) {
  await store.openOutbox();
  const tables = new Map();
  for (const database of Object.values(store.databases)) {
    await database.read(async (session) => {
      const names = await session.all(
        session.dialect.name === 'sqlite'
          ? `select name from sqlite_schema where type = 'table'`
          : 'select tablename as name from pg_tables where schemaname = current_schema()',
        [],
      );
      for (const { name } of names)
        tables.set(name, await session.all(`select * from "${name}"`, []));
    });
  }
  return tables;
}

/** All decisions at all instants as known at each position, with the user `from` renamed to `to`. */
export async function accessAt({ app, name }, positions, from = undefined, to = undefined) {
  const all = [];
  for (const atPosition of positions) {
    await app.get(SnapshotService).read(name, { atPosition }, async (snapshot) => {
      for await (const spans of snapshot.access.scan({}, ALL_TIME)) {
        const names = await snapshot.names(spans.flatMap(({ user, space }) => [user, space]));
        for (const span of spans) {
          const user = names.id(span.user) === from ? to : names.id(span.user);
          const decisions = JSON.stringify(diffStandings(undefined, span.value));
          all.push(
            [atPosition, user, names.id(span.space), span.from, span.to, decisions].join('|'),
          );
        }
      }
    });
  }
  return all.sort();
}

export const upTo = (count) => Array.from({ length: count }, (_, n) => n + 1);

/** Erases, and expects the same decisions as before at every position of the log. */
export async function eraseKeepingDecisions(tenant, user, more = {}) {
  const positions = upTo(await tenant.store.log.head(tenant.name));
  const before = await accessAt(tenant, positions, user, '?');
  expect(before).not.toEqual([]);
  const outcome = await erase(tenant, user, more);
  expect(await accessAt(tenant, positions, outcome.user, '?')).toEqual(before);
  return outcome;
}
