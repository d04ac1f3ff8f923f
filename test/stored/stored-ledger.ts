import { createPrivateKey } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { startStandIn } from '../support/eventstore-stand-in';
import { query, scratchDatabase } from '../support/postgres';
import { scratchFolder } from '../support/scratch';
import { loadStreams } from './streams';

export const LEDGERS = join(__dirname, '../fixtures/ledgers');
export const FORMATS = readdirSync(LEDGERS).filter((name) => name.startsWith('format-'));
export const KINDS = ['sqlite', 'postgres', 'eventstore'];
const ED25519_KEY_PREFIX = '302e020100300506032b657004220420';

export const storedFile = (format, name) =>
  gunzipSync(readFileSync(join(LEDGERS, format, `${name}.gz`)));

/** The names of the format's packed files that match, each with the pattern's groups. */
export const storedNames = (format, pattern) =>
  readdirSync(join(LEDGERS, format))
    .map((name) => new RegExp(`^(${pattern})\\.gz$`).exec(name)?.slice(1))
    .filter(Boolean);

/** The keys, cursors and answers that the ledger gave when it was stored. */
export const storedNotes = (format, kind) =>
  JSON.parse(readFileSync(join(LEDGERS, format, `${kind}.json`), 'utf8'));

/** A data folder with the signing key of every stored ledger, which is no secret: 32 zero bytes. */
export function folderWithSigningKey() {
  const folder = scratchFolder();
  const key = Buffer.from(ED25519_KEY_PREFIX + '00'.repeat(32), 'hex');
  const pem = createPrivateKey({ key, format: 'der', type: 'pkcs8' }).export({
    format: 'pem',
    type: 'pkcs8',
  });
  writeFileSync(join(folder, 'signing-key.pem'), pem);
  return folder;
}

export const variablesOf = ({ data, databaseUrl = '', eventstoreUrl = '' }) => ({
  WHOCOULD_DATA: data,
  WHOCOULD_DATABASE_URL: databaseUrl,
  WHOCOULD_EVENTSTORE_URL: eventstoreUrl,
});

/** The address of a stand-in that holds the format's streams. */
export async function unpackStreams(format) {
  const standIn = await startStandIn();
  loadStreams(standIn, storedFile(format, 'eventstore-streams.json'));
  return standIn.url;
}

/** The settings of a new copy of a stored ledger. */
export async function unpack(format, kind) {
  const data = folderWithSigningKey();
  if (kind === 'postgres') {
    const databaseUrl = await scratchDatabase();
    await query(databaseUrl, String(storedFile(format, 'postgres.sql')));
    return { data, databaseUrl };
  }
  const prefix = kind === 'eventstore' ? 'eventstore-' : '';
  for (const [stored, name] of storedNames(format, `${prefix}(\\w+\\.sqlite)`))
    writeFileSync(join(data, name), storedFile(format, stored));
  return kind === 'eventstore' ? { data, eventstoreUrl: await unpackStreams(format) } : { data };
}
