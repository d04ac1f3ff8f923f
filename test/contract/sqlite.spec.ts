import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from '@photostructure/sqlite';
import { openStore } from '@whocould/ledger';
import { assertViewsMatchLog } from '@whocould/projection';
import { CLEO_OPENS, day, event, finance } from '../support/events';
import { embeddedSettings, failureOf, openLedger } from '../support/ledger';
import { describeLongImport } from './controls-contract';
import { describeStore } from './store-contract';

describeStore('SQLite', embeddedSettings, { propertyRuns: 40 });

async function closedLedger(events = finance()) {
  const ledger = await openLedger();
  await ledger.tenant('acme').record(events);
  const { cursor } = await ledger.tenant('acme').ask('changes');
  await ledger.store.close();
  return {
    ...ledger.settings,
    cursor,
    file: (name) => join(ledger.settings.data, `${name}.sqlite`),
  };
}

function execute(file, sql) {
  const database = new DatabaseSync(file);
  try {
    database.exec(sql);
  } finally {
    database.close();
  }
}

describe('the files of the embedded store', () => {
  test.each(['log', 'views'])('a newer format of %s is refused', async (name) => {
    const { data, file } = await closedLedger();
    execute(file(name), 'update versions set version = 99');
    const error = await failureOf(openStore({ data }));
    expect(error.code).toBe('store-too-new');
    expect(error.message).toMatch(/format 99.*Upgrade whocould/);
  });

  test('the log refuses updates and deletes', async () => {
    const { file } = await closedLedger();
    expect(() => execute(file('log'), "update entries set event = '{}'")).toThrow('append-only');
    expect(() => execute(file('log'), 'delete from entries')).toThrow('append-only');
  });

  test('lost views come back from the log, and cursors of the lost feed are refused', async () => {
    const { file, cursor } = await closedLedger();
    const { data } = embeddedSettings();
    copyFileSync(file('log'), join(data, 'log.sqlite'));
    const tenant = (await openLedger({ data })).tenant('acme');
    await tenant.projector.catchUp('acme');
    expect(await tenant.decide({ ...CLEO_OPENS, at: day(5) })).toBe('allow');
    expect(await failureOf(tenant.ask('changes', { after: cursor }))).toMatchObject({
      code: 'feed-gone',
    });
  });

  test('views of another log are noticed, and mended by a rebuild', async () => {
    const first = await closedLedger();
    const second = await closedLedger(finance().slice(0, -1));
    const { data } = embeddedSettings();
    copyFileSync(first.file('views'), join(data, 'views.sqlite'));
    copyFileSync(second.file('log'), join(data, 'log.sqlite'));
    const { store, tenant } = await openLedger({ data });
    expect(await failureOf(assertViewsMatchLog(store))).toMatchObject({ code: 'views-diverged' });
    expect(await tenant('acme').projector.rebuild('acme')).toMatchObject({
      position: 6,
      feedRestarted: true,
    });
    expect(await tenant('acme').decide({ ...CLEO_OPENS, at: day(20) })).toBe('allow');
  });

  test('a gap in the log stops a rebuild, and the old views stay', async () => {
    const { data, file } = await closedLedger();
    execute(file('log'), 'drop trigger entries_no_delete; delete from entries where position = 6');
    const tenant = (await openLedger({ data })).tenant('acme');
    await expect(tenant.projector.rebuild('acme')).rejects.toThrow('position 6 is missing');
    expect(await tenant.decide({ ...CLEO_OPENS, at: day(5) })).toBe('allow');
  });

  test('a write that fails behind the pipeline fails its whole append', async () => {
    const { data, file } = await closedLedger();
    execute(
      file('log'),
      `create trigger full before insert on entries when new.position = 9
        begin select raise(rollback, 'the disk is full'); end`,
    );
    const { store, tenant } = await openLedger({ data });
    const more = ['a', 'b'].map((user) => event(3, 'user.created', { user }));
    await expect(tenant('acme').append(more)).rejects.toThrow('the disk is full');
    expect(await store.log.head('acme')).toBe(7);
    expect(await tenant('acme').append(more.slice(1))).toMatchObject({ accepted: 1, position: 8 });
  });

  test('a file that is no database is named', async () => {
    const { data } = embeddedSettings();
    writeFileSync(
      join(data, 'log.sqlite'),
      'not a database, but long enough to have a header'.repeat(9),
    );
    const error = await failureOf(openStore({ data }));
    expect(error).toMatchObject({
      code: 'store-unavailable',
      message: expect.stringContaining('log.sqlite'),
    });
  });
});

describeLongImport(embeddedSettings);
