import fc from 'fast-check';
import { believed } from '../support/agreement';
import { event } from '../support/events';
import {
  connectAdmin,
  connectProducer,
  messagesIn,
  ownTopics,
  restartBroker,
  uncommitted,
  untilReady,
} from '../support/kafka';
import { naiveReplay } from '../support/naive-replay';
import { query, scratchDatabase } from '../support/postgres';
import { allItems, eventually, startServer } from '../support/processes';

const TENANTS = ['north', 'south'];
const COUNT = 20_000;
const PATIENCE_MS = 240_000;

function workload() {
  const named = (prefix, count) => fc.nat(count - 1).map((n) => prefix + n);
  const user = named('u', 300);
  const space = named('s', 12);
  const group = named('g', 30);
  const roles = fc.constantFrom(['consumer'], ['dataconsumer'], ['publisher']);
  const kinds = [
    [20, 'role.granted', { space, user, roles }],
    [20, 'role.revoked', { space, user }],
    [1, 'role.granted', { space, group, roles }],
    [4, 'role.revoked', { space, group }],
    [3, 'group.member-added', { group, user }],
    [6, 'group.member-removed', { group, user }],
    [4, 'licence.assigned', { user, licence: fc.constantFrom('analyzer', 'professional') }],
  ].map(([weight, type, data]) => ({
    weight,
    arbitrary: fc.tuple(fc.constant(type), fc.record(data), fc.nat(19)),
  }));
  const spaces = Array.from({ length: 24 }, (_, n) =>
    event(1, 'space.created', { space: `s${n >> 1}`, type: 'managed' }),
  );
  const rest = fc.sample(fc.noBias(fc.oneof(...kinds)), {
    seed: 3,
    numRuns: COUNT - spaces.length,
  });
  // Forty days, with one event in twenty a week late.
  const timed = rest.map(([type, data, luck], n) =>
    event(9 + Math.floor(n / 500) - (luck === 0 ? 7 : 0), type, data),
  );
  return [...spaces, ...timed].map((each, n) => ({ ...each, tenantid: TENANTS[n % 2] }));
}

test('20,000 events survive a killed instance and a restarted broker, each stored once and published right', async () => {
  const topics = ownTopics(4);
  const url = await scratchDatabase();
  const events = workload();
  const env = { ...topics.env, WHOCOULD_DATABASE_URL: url };
  const [victim, survivor] = await Promise.all([startServer(env), startServer(env)]);
  const admin = await connectAdmin();
  await eventually(async () =>
    expect((await admin.describeGroups([topics.group])).groups[0]).toMatchObject({
      state: 'Stable',
      members: [{}, {}],
    }),
  );

  const stored = async () =>
    Number((await query(url, 'select count(*) from entries')).rows[0].count);
  async function send(from, to) {
    const producer = await connectProducer();
    for (let start = from; start < to; start += 500) {
      const messages = events
        .slice(start, start + 500)
        .map((each) => ({ key: each.id, value: JSON.stringify(each) }));
      await eventually(() => producer.send({ topic: topics.input, messages }));
    }
  }

  const sending = send(0, 10_000);
  await eventually(async () => expect(await stored()).toBeGreaterThan(1000));
  await victim.stop('SIGKILL');
  await sending;
  await send(10_000, 14_000);
  expect(await stored()).toBeLessThan(14_000);
  await restartBroker();
  // The producer is unsure of its last batch, and sends it again.
  await send(13_500, COUNT);
  await eventually(
    async () => expect(await uncommitted(admin, topics.group, topics.input)).toBe(0),
    PATIENCE_MS,
  );
  await untilReady(survivor);
  expect(await stored()).toBe(COUNT);
  expect((await survivor.request('/v1/quarantine')).body.items).toEqual([]);

  let feedLength = 0;
  for (const name of TENANTS) {
    const page = await eventually(async () => {
      const { status, body } = await survivor
        .tenant(name)
        .get('changes', { after: 'now', minPosition: COUNT / 2 });
      expect(status).toBe(200);
      return body;
    }, PATIENCE_MS);
    feedLength += Number(page.cursor.split('-')[1]);
  }
  await eventually(async () => {
    const { rows } = await query(
      url,
      "select sum(split_part(cursor, '-', 2)::int) as sent from published",
    );
    expect(Number(rows[0].sent)).toBe(feedLength);
  }, PATIENCE_MS);
  const published = (await messagesIn(topics.changes)).map(({ payload }) => JSON.parse(payload));
  expect(new Set(published.map(({ id }) => id)).size).toBe(feedLength);

  for (const name of TENANTS) {
    const tenant = survivor.tenant(name);
    const log = (await allItems(tenant, 'events')).map((item) => item.event);
    const idsOf = (list) => list.map(({ id }) => id).sort();
    expect(idsOf(log)).toEqual(idsOf(events.filter(({ tenantid }) => tenantid === name)));

    const replay = naiveReplay(log);
    const consumed = published.filter(({ tenantid }) => tenantid === name).map(({ data }) => data);
    for (const ms of [12, 25, -1].map((index) => replay.times.at(index))) {
      const at = new Date(ms).toISOString();
      const answered = (await allItems(tenant, 'diff', { from: '2000-01-01', to: at })).map(
        (item) => ({ ...item, from: at, to: null }),
      );
      expect(answered.length).toBeGreaterThan(100);
      for (const user of replay.users) {
        const [inView, onTopic] = [answered, consumed].map((changes) =>
          changes.filter((each) => each.user === user),
        );
        for (const space of replay.spaces) {
          const wanted = replay.at(ms).decisions(user, space);
          expect([believed(inView, user, space, ms), believed(onTopic, user, space, ms)]).toEqual([
            wanted,
            wanted,
          ]);
        }
      }
    }
  }
  expect(await survivor.stop()).toBe(0);
}, 600_000);
