import { join } from 'node:path';
import { CLEO_OPENS, day } from '../support/events';
import { eventually, launch, MAIN, startServer, whocould } from '../support/processes';
import { expectTheAnswers } from './opens-whole';
import { storedNotes, unpack, variablesOf } from './stored-ledger';

/** The command as separate files, since a preloaded file cannot reach into the bundle. */
const UNBUNDLED = join(MAIN, '../cli.js');
const PAUSE = join(__dirname, '../support/pause-at.cjs');

const logOf = ({ stderr }) => stderr.match(/^\{.*$/gm).map((line) => JSON.parse(line));
const untilPaused = (running) => eventually(() => expect(running.stderr).toContain('Paused.'));

/** Kills real processes inside each of an upgrade's three kinds of transaction. */
export async function expectToSurviveKills(kind) {
  const notes = storedNotes('format-1', kind);
  const env = variablesOf(await unpack('format-1', kind));
  const pausingAt = (sql) => ({
    ...env,
    NODE_OPTIONS: `--require ${JSON.stringify(PAUSE)}`,
    PAUSE_AT: sql,
  });

  const command = launch(['rebuild'], pausingAt('create table imports'), UNBUNDLED);
  await untilPaused(command);
  await command.stop('SIGKILL');
  expect(command.stderr).toContain("Migrating the store's records from format 1 to 2.");

  const migrating = launch(['serve', '--port', '0'], pausingAt('create table retractions'));
  await untilPaused(migrating);
  await migrating.stop('SIGKILL');
  expect(logOf(migrating)).toEqual(
    expect.arrayContaining([
      expect.objectContaining({ msg: 'migrating the store', part: 'records', from: 1, done: 0 }),
      expect.objectContaining({ msg: 'migrated the store', part: 'records' }),
      expect.objectContaining({ msg: 'migrating the store', part: 'views', from: 1, done: 0 }),
    ]),
  );

  // Every row of the first tenant's new views is written by now, and none is committed.
  const server = await startServer({ ...pausingAt('update "checkpoints"'), WHOCOULD_WAIT_MS: '1' });
  await untilPaused(server);
  await eventually(async () =>
    expect(await server.request('/readyz')).toMatchObject({
      status: 503,
      body: { detail: expect.stringMatching(/upgrading the views.*working out access: 100%/) },
    }),
  );
  const asked = { ...CLEO_OPENS, at: day(5) };
  const questions = [
    ...Object.keys(notes.answers).filter(
      (path) => !/tenants$|keys|quarantine|checkpoint|runs/.test(path),
    ),
    server.tenant('own').path('packs/why', asked),
    server.tenant('own').path('reports/access-review', { at: day(5) }),
  ];
  for (const path of questions)
    expect({ path, ...(await server.request(path, { key: notes.key })) }).toMatchObject({
      path,
      status: 503,
      body: { code: 'views-behind', detail: expect.stringContaining('being upgraded') },
    });
  await server.stop('SIGKILL');
  expect(logOf(server)).toContainEqual(
    expect.objectContaining({ msg: 'upgrading the views', stage: 'started' }),
  );

  const check = 'check --tenant own --user cleo --space finance --action app.open --at 2025-01-05';
  expect(await whocould(check.split(' '), { env })).toMatchObject({
    stdout: expect.stringMatching(/^allow/),
    stderr: expect.stringMatching(/^Upgrading the views of "own", from 17 events\.\n[^]*Upgraded/),
  });

  const last = await startServer(env);
  await expectTheAnswers(last, notes);
  expect((await last.request('/readyz')).status).toBe(200);
  expect(await last.stop()).toBe(0);
  expect(logOf(last).filter(({ msg }) => /^(upgraded|migrat)/.test(msg))).toMatchObject([
    { msg: 'upgraded the views', tenant: 'qlik' },
  ]);
}
