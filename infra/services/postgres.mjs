// A throwaway cluster on loopback, unless a server already listens on the port.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isListening, run, STATE } from './shared.mjs';

const PORT = Number(process.env.PGPORT ?? 5432);
const RECORD = join(STATE, 'postgres-folder');
const DEBIAN = '/usr/lib/postgresql';

/** Debian keeps the server's programs off the path. */
function program(name) {
  const versions = fs.existsSync(DEBIAN) ? fs.readdirSync(DEBIAN).sort((a, b) => b - a) : [];
  return versions.map((version) => join(DEBIAN, version, 'bin', name)).find(fs.existsSync) ?? name;
}

/** PostgreSQL refuses to run as root. */
function owner() {
  if (process.getuid?.() !== 0) return {};
  const idOf = (flag) => Number(spawnSync('id', [flag, 'nobody'], { encoding: 'utf8' }).stdout);
  return { uid: idOf('-u'), gid: idOf('-g') };
}

export async function up() {
  if (await isListening(PORT))
    return console.log(`PostgreSQL is already running on 127.0.0.1:${PORT}.`);
  const folder = fs.mkdtempSync(join(tmpdir(), 'whocould-postgres-'));
  const user = owner();
  if (user.uid) fs.chownSync(folder, user.uid, user.gid);
  fs.mkdirSync(STATE, { recursive: true });
  fs.writeFileSync(RECORD, folder);
  const options = { ...user, cwd: folder };
  run(
    program('initdb'),
    ['-D', 'data', '-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--no-locale'],
    options,
  );
  run(
    program('pg_ctl'),
    ['start', '-D', 'data', '-l', 'log', '-o', `-h 127.0.0.1 -p ${PORT} -k ${folder}`],
    options,
  );
  console.log(`PostgreSQL is running on 127.0.0.1:${PORT}.`);
}

export function down() {
  if (!fs.existsSync(RECORD)) return;
  const folder = fs.readFileSync(RECORD, 'utf8');
  const control = (...args) => [
    program('pg_ctl'),
    [...args, '-D', 'data'],
    { ...owner(), cwd: folder },
  ];
  if (spawnSync(...control('status')).status === 0) {
    run(...control('stop', '-m', 'fast'));
    console.log('PostgreSQL has stopped.');
  }
  fs.rmSync(folder, { recursive: true, force: true });
  fs.rmSync(RECORD);
}
