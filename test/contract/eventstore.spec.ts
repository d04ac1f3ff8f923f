import { EventStoreDBClient } from '@eventstore/db-client';
import { eventParser, openStore } from '@whocould/ledger';
import { exportLog } from '@whocould/storage';
import { CLEO_OPENS, day, event, finance } from '../support/events';
import { startStandIn } from '../support/eventstore-stand-in';
import { embeddedSettings, failureOf, openLedger } from '../support/ledger';
import { startServer } from '../support/processes';
import { describeStore } from './store-contract';

const REAL_SERVER = process.env.TEST_EVENTSTORE_URL;

describeStore(
  REAL_SERVER ? 'a real EventStoreDB' : 'the EventStoreDB stand-in',
  async () => ({ ...embeddedSettings(), eventstoreUrl: REAL_SERVER ?? (await startStandIn()).url }),
  { propertyRuns: 6 },
);

describe('against the stand-in', () => {
  let server, ledger, tenant;
  const open = () =>
    openLedger({ ...embeddedSettings(), eventstoreUrl: `${server.url}&defaultDeadline=2500` });
  const users = (count, prefix = 'u') =>
    Array.from({ length: count }, (_, n) => event(3, 'user.created', { user: prefix + n }));

  beforeEach(async () => {
    server = await startStandIn();
    ledger = await open();
    tenant = ledger.tenant('acme');
    await tenant.record(finance());
  });

  test('the tenants, the views and the index of ids come back from the streams alone', async () => {
    const fresh = await open();
    expect(await fresh.store.log.heads()).toEqual([{ name: 'acme', position: 7 }]);
    const stored = (await tenant.all('events')).map((item) => item.event);
    expect(await fresh.tenant('acme').record(stored)).toEqual({
      accepted: 0,
      duplicates: 7,
      position: 7,
    });
    expect(await fresh.tenant('acme').decide({ ...CLEO_OPENS, at: day(5) })).toBe('allow');
    expect(await fresh.tenant('acme').all('events')).toEqual(await tenant.all('events'));
  });

  test('writers with separate indexes never double an id, or miss a conflict', async () => {
    const rival = (await open()).tenant('acme');
    for (let round = 0; round < 5; round++) {
      const [shared, disputed] = users(2, `round ${round} `);
      await Promise.all([tenant.append([shared]), rival.append([shared])]);
      const outcomes = await Promise.allSettled([
        tenant.append([disputed]),
        rival.append([{ ...disputed, time: day(4) }]),
      ]);
      expect(outcomes.map(({ reason }) => reason?.code).sort()).toEqual([
        'event-conflict',
        undefined,
      ]);
    }
    expect(server.streams.get('whocould-acme')).toHaveLength(17);
  });

  test('an import that loses a race still records the stored events that it repeated', async () => {
    const rival = (await open()).tenant('acme');
    const [stored] = await tenant.store.log.read('acme', 0, 1);
    const file = [JSON.parse(stored.event), ...users(1, 'mine')]
      .map((each) => JSON.stringify(each))
      .join('\n');
    const { streams } = tenant.store.log;
    const append = streams.append.bind(streams);
    jest.spyOn(streams, 'append').mockImplementationOnce(async (...args) => {
      await rival.append(users(1, 'theirs'));
      return append(...args);
    });
    expect(await tenant.importFile(file)).toMatchObject({
      accepted: 1,
      duplicates: 1,
      position: 9,
    });
    const [{ duplicates, coverage }] = await tenant.store.imports.list('acme');
    expect([duplicates, [...coverage]]).toEqual([1, [1, 9]]);
  });

  test.each(['drop-before', 'drop-after', 'silence'])(
    'an append that meets %s is stored exactly once',
    async (fault) => {
      server.appendFaults.push(fault);
      expect(await tenant.append(users(2))).toEqual({ accepted: 2, duplicates: 0, position: 9 });
      expect([server.appendFaults, server.streams.get('whocould-acme').length]).toEqual([[], 9]);
    },
  );

  test('an append that was stored but reported as failed is a duplicate when sent again', async () => {
    const batch = users(2);
    server.appendFaults.push('drop-after', 'drop-before', 'drop-before');
    expect(await failureOf(tenant.append(batch))).toMatchObject({ code: 'store-unavailable' });
    expect(await tenant.append(batch)).toEqual({ accepted: 0, duplicates: 2, position: 9 });
  });

  test("one client's lost connection does not fail another's append: the batch path is never used", async () => {
    const other = await startStandIn();
    const elsewhere = embeddedSettings();
    const bystander = (await openLedger({ ...elsewhere, eventstoreUrl: other.url })).tenant();
    server.appendFaults.push('drop-before', 'drop-before', 'drop-before');
    const outcomes = await Promise.allSettled([
      tenant.append(users(1)),
      bystander.append(users(1)),
    ]);
    expect(outcomes.map(({ status }) => status)).toEqual(['rejected', 'fulfilled']);
    expect(server.batchAppendCalls + other.batchAppendCalls).toBe(0);
  });

  test('a read that gets no answer is given up and made again', async () => {
    server.silentReads = 1;
    expect(await ledger.store.log.read('acme', 0, 99)).toHaveLength(7);
  });

  test('an outage is an error, never an empty log, and passes by itself', async () => {
    server.proxy.goDown();
    expect(await failureOf(ledger.store.log.head('acme'))).toMatchObject({
      code: 'store-unavailable',
    });
    server.proxy.isDown = false;
    expect(await ledger.store.log.head('acme')).toBe(7);
  });

  test("a batch past the size limit is refused whole, by the ledger's limit or by the server's", async () => {
    expect(await failureOf(tenant.append(users(5000)))).toMatchObject({ code: 'too-large' });
    server.maxAppendBytes = 1000;
    expect(await failureOf(tenant.append(users(20)))).toMatchObject({
      code: 'too-large',
      message: expect.stringContaining('1000 bytes'),
    });
    expect(await ledger.store.log.head('acme')).toBe(7);
  });

  test('an export past the size limit is restored in pieces', async () => {
    const source = await openLedger();
    await source.tenant('big').append(users(5000));
    const lines = [];
    for await (const text of exportLog(source.store.log, 'big', 5000))
      lines.push(Buffer.from(text));
    await failureOf(ledger.ingestor.ingestFile('big', () => [...lines, Buffer.from('{')]));
    expect(await ledger.store.log.head('big')).toBe(0);
    expect(await ledger.ingestor.ingestFile('big', () => lines)).toEqual({
      accepted: 5000,
      duplicates: 0,
      position: 5000,
    });
  });

  test('a follower passes reads and appends on to the leader', async () => {
    const follower = Object.assign(await startStandIn(), { leaderPort: server.proxy.port });
    const viaFollower = await openLedger({ ...embeddedSettings(), eventstoreUrl: follower.url });
    expect(await viaFollower.store.log.head('acme')).toBe(7);
    expect(await viaFollower.tenant('acme').append(users(1))).toMatchObject({ position: 8 });
    expect(follower.streams.size).toBe(0);
  });

  test('a hard-deleted stream stops its own tenant, and neither the list of tenants nor a start', async () => {
    await ledger.tenant('other').record(finance());
    server.hardDeleted.add('whocould-acme');
    await expect(tenant.append(users(1))).rejects.toThrow('was deleted');
    const restarted = await startServer({
      WHOCOULD_DATA: ledger.settings.data,
      WHOCOULD_EVENTSTORE_URL: server.url,
    });
    const statusOf = async (name) => (await restarted.tenant(name).get('check', CLEO_OPENS)).status;
    expect([await statusOf('acme'), await statusOf('other')]).toEqual([503, 200]);
    expect((await restarted.request('/readyz')).status).toBe(200);
    expect((await restarted.request('/v1/tenants')).body.items).toHaveLength(2);
    await restarted.stop();
  });

  test('an index of store format 1 still fits its stream, and still finds duplicates', async () => {
    const old = await open();
    const format1 = jest
      .spyOn(eventParser, 'contentOf')
      .mockImplementation((text) => eventParser.exactContentOf(text));
    const [first, second] = users(2);
    await old
      .tenant('acme')
      .append([first])
      .finally(() => format1.mockRestore());
    expect(await old.tenant('acme').append([first, second])).toMatchObject({
      accepted: 1,
      duplicates: 1,
    });
  });

  test('a scavenged event is a damaged log, not a shorter one', async () => {
    delete server.streams.get('whocould-acme')[5];
    await expect(tenant.projector.rebuild('acme')).rejects.toThrow('position 6 is missing');
  });

  test.each([{ maxAge: 60 }, { maxCount: 5 }, { truncateBefore: 2 }])(
    'a stream with %j is refused',
    async (metadata) => {
      const client = EventStoreDBClient.connectionString(server.url);
      const credentials = { username: 'any', password: 'any' };
      await client.setStreamMetadata('whocould-acme', metadata, {
        expectedRevision: 'no_stream',
        credentials,
      });
      await expect((await open()).tenant('acme').append(users(1))).rejects.toThrow(
        'events are being lost',
      );
    },
  );

  test('an index is never opened as a log, a log as an index, or an index of another server', async () => {
    const { data } = ledger.settings;
    expect(await failureOf(openStore({ data }))).toMatchObject({ code: 'invalid-settings' });
    const own = (await openLedger()).settings;
    expect(await failureOf(openStore({ ...own, eventstoreUrl: server.url }))).toMatchObject({
      code: 'invalid-settings',
    });
    const moved = await openLedger({ data, eventstoreUrl: (await startStandIn()).url });
    await expect(moved.tenant('acme').append(users(1))).rejects.toThrow('does not hold the entry');
  });

  test('no message shows the password', async () => {
    server.proxy.goDown();
    for (const rest of [`127.0.0.1:${server.proxy.port}?tls=false`, '127.0.0.1:port?tls=maybe']) {
      const { store } = await openLedger({
        ...embeddedSettings(),
        eventstoreUrl: `esdb://admin:hunter2@${rest}`,
      });
      expect((await failureOf(store.log.ping())).stack).not.toContain('hunter2');
    }
  });
});
