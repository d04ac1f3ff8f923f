import { hash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';
import { DatabaseSync } from '@photostructure/sqlite';

/** The least that any ledger must do: one durable row for each event, with a unique id and a hash. */
export async function bareAppend(file, path) {
  const [began, database] = [performance.now(), new DatabaseSync(path)];
  database.exec(
    'pragma journal_mode = wal; pragma synchronous = full; create table log (id text unique, event text, hash blob); begin',
  );
  const insert = database.prepare('insert into log values (?, ?, ?)');
  const workload = { events: 0, users: [], spaces: [], times: [] };
  for await (const line of createInterface(createReadStream(file))) {
    const { source, id, type, time, data } = JSON.parse(line);
    insert.run(`${source} ${id}`, line, hash('sha256', line, 'buffer'));
    if (type === 'user.created') workload.users.push(data.user);
    if (type === 'space.created') workload.spaces.push(data.space);
    if (workload.events++ % 100 === 0) workload.times.push(time);
  }
  database.exec('commit');
  database.close();
  return { seconds: (performance.now() - began) / 1000, ...workload };
}
