// node bare-append.mjs EVENTS DATABASE. The least that any ledger must do: one durable row for each
// event, with a unique id and a hash.
import { hash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';
import { DatabaseSync } from '@photostructure/sqlite';

const [file, path] = process.argv.slice(2);
const database = new DatabaseSync(path);
database.exec(`pragma journal_mode = wal; pragma synchronous = full; pragma cache_size = -48000;
  create table log (id text unique, event text, hash blob); begin`);
const insert = database.prepare('insert into log values (?, ?, ?)');
for await (const line of createInterface(createReadStream(file))) {
  const { source, id } = JSON.parse(line);
  insert.run(`${source} ${id}`, line, hash('sha256', line, 'buffer'));
}
database.exec('commit');
database.close();
