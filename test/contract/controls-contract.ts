import { setTimeout as sleep } from 'node:timers/promises';
import { AuthService, KeyService } from '@whocould/auth';
import { day, event, finance } from '../support/events';
import { failureOf, openLedger } from '../support/ledger';
import { newTenant } from '../support/scratch';

export function describeControls(getLedger) {
  describe('a redelivery', () => {
    const data = { space: 'finance', user: 'cleo', roles: ['consumer'], until: day(9) };
    const sent = event(2, 'role.granted', data, { traceparent: 'first', attempt: 1 });

    test('is a duplicate however it was carried, and the first stays as it came', async () => {
      const first = {
        ...sent,
        data: undefined,
        data_base64: Buffer.from(JSON.stringify(data)).toString('base64'),
      };
      const tenant = await getLedger().tenantWith([first]);
      const repeats = [
        { traceparent: 'second', knativearrivaltime: day(3), tenantid: tenant.name },
        { time: '2025-01-02T01:00:00+01:00', data: { ...data, until: '2025-01-09T00:00:00Z' } },
        { userid: null, subject: null, attempt: '1', data: { ...data, group: null } },
        { data: JSON.stringify(data) },
      ];
      expect(await tenant.append(repeats.map((each) => ({ ...sent, ...each })))).toMatchObject({
        accepted: 0,
        duplicates: 4,
      });
      expect((await tenant.all('events')).map((item) => item.event)).toEqual([first]);
      const why = await tenant.ask('why', {
        user: 'cleo',
        space: 'finance',
        action: 'app.open',
        at: day(5),
      });
      expect(why.routes).toMatchObject([{ role: 'consumer', events: [{ data }] }]);
      for (const other of [
        { userid: 'ada' },
        { time: day(3) },
        { attempt: 2 },
        { data: { ...data, until: null } },
      ])
        expect(await failureOf(tenant.append([{ ...sent, ...other }]))).toMatchObject({
          code: 'event-conflict',
        });
    });
  });

  test("a webhook has one holder at a time, and only that one's progress counts", async () => {
    const { webhooks } = getLedger().store;
    const id = newTenant();
    const record = {
      id,
      name: id,
      url: 'u',
      secret: 's',
      options: '{}',
      createdAt: 0,
      createdBy: 'test',
      cursor: 'c0',
      scanned: 0,
      deliveredAt: null,
      failures: 0,
      failingSince: null,
      lastError: null,
      holder: null,
      heldUntil: 0,
    };
    expect([
      await webhooks.add(record, 1),
      await webhooks.add({ ...record, id: 'more' }, 1),
    ]).toEqual([true, false]);
    const claims = await Promise.all(
      ['a', 'b'].map((holder) => webhooks.claim(id, holder, 10, 20)),
    );
    expect(claims.map((claim) => claim?.holder)).toEqual(['a', undefined]);
    await webhooks.claim(id, 'b', 20, 30);
    const [early, late] = [5, 50].map((time) => ({ time, user: 'u', space: 's' }));
    expect(await webhooks.save(id, 'b', { cursor: 'c2' }, { added: [late, early, early] })).toBe(
      true,
    );
    expect(await webhooks.save(id, 'a', { cursor: 'c1' }, { done: early })).toBe(false);
    expect(await webhooks.list(id)).toEqual([
      { ...record, cursor: 'c2', holder: 'b', heldUntil: 30 },
    ]);
    expect(await webhooks.findDue(id, 49, 9)).toEqual([early]);
    await webhooks.remove(id);
    expect([await webhooks.list(id), await webhooks.findDue(id, 99, 9)]).toEqual([[], []]);
  });
}

/** For the SQL logs. An append to EventStoreDB is too small to take long. */
export function describeLongImport(getSettings) {
  test('a knownAt question and a revocation do not wait behind an import, in its process or another', async () => {
    const ledger = await openLedger(await getSettings());
    const other = await openLedger(ledger.settings);
    const busy = await ledger.tenantWith(finance());
    const quiet = await ledger.tenantWith(finance());
    const wish = { name: 'test', scopes: ['read'], tenants: null };
    const keys = await Promise.all(
      [ledger, other].map(({ app }) => app.get(KeyService).create(wish, 'test')),
    );
    const before = new Date().toISOString();
    await sleep(5);

    let finish;
    const importing = ledger.store.log.append(
      busy.name,
      (async function* () {
        await new Promise((resolve) => (finish = resolve));
        const late = event(3, 'user.deleted', { user: 'cleo' });
        yield [{ source: late.source, id: late.id, event: JSON.stringify(late) }];
      })(),
    );
    while (!finish) await sleep(5);
    const during = new Date().toISOString();
    const positionAt = async ({ questions }, { name }, knownAt) =>
      (await questions.ask(name, 'actions', { knownAt })).position;
    try {
      await Promise.all(
        [ledger, other].map(async (each, n) => {
          expect([
            await positionAt(each, busy, before),
            await positionAt(each, quiet, during),
          ]).toEqual([7, 7]);
          await each.app.get(KeyService).revoke(keys[n].id);
          expect(
            await failureOf(other.app.get(AuthService).signIn(keys[n].key, 'here')),
          ).toMatchObject({ code: 'unauthenticated' });
          // The import's events will count as known by then, so any answer now would change.
          expect(await failureOf(positionAt(each, busy, during))).toMatchObject({
            code: 'store-busy',
          });
        }),
      );
    } finally {
      finish();
      await importing;
    }
    await busy.catchUp();
    expect([await positionAt(other, busy, before), await positionAt(other, busy, during)]).toEqual([
      7, 8,
    ]);
  });
}
