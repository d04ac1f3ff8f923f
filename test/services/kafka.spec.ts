import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { day, event, finance, ndjson } from '../support/events';
import {
  BROKER,
  CA_FILE,
  connectAdmin,
  connectProducer,
  kcat,
  messagesIn,
  ownTopics,
  uncommitted,
  untilReady,
} from '../support/kafka';
import { scratchDatabase } from '../support/postgres';
import { eventually, KEY, startServer, whocould } from '../support/processes';
import { startReceiver } from '../support/receiver';
import { atTheEnd, newTenant, scratchFolder } from '../support/scratch';
import { startProxy } from '../support/tcp-proxy';

let admin, producer;
beforeAll(async () => ([admin, producer] = [await connectAdmin(), await connectProducer()]));

const forTenant = (tenantid, events) => events.map((each) => ({ ...each, tenantid }));
const structured = (events) => events.map((each) => ({ key: 'k', value: JSON.stringify(each) }));
const users = (count) =>
  Array.from({ length: count }, (_, n) => event(1, 'user.created', { user: `u${n}` }));

async function startReady(topics, env = {}) {
  const server = await startServer({ WHOCOULD_DATA: scratchFolder(), ...topics.env, ...env });
  await untilReady(server);
  return server;
}

function untilStored(server, tenant, position) {
  return eventually(async () =>
    expect((await server.request('/v1/tenants')).body.items).toContainEqual({ tenant, position }),
  );
}

async function metric(server, name) {
  const line = (await server.request('/metrics')).body
    .split('\n')
    .find((each) => each.startsWith(`whocould_${name} `));
  return Number(line?.split(' ').at(-1) ?? 0);
}

describe('one server on a real broker', () => {
  const topics = ownTopics();
  let server, tenant;
  beforeAll(async () => (server = await startReady(topics)));
  beforeEach(() => (tenant = newTenant()));
  afterAll(async () => expect(await server.stop()).toBe(0));

  test.each(['none', 'gzip', 'snappy', 'lz4', 'zstd'])(
    'takes what kcat sends with the codec %s',
    async (codec) => {
      const args = [
        '-P',
        '-t',
        topics.input,
        '-p',
        '0',
        '-X',
        `compression.codec=${codec}`,
        '-X',
        'linger.ms=200',
      ];
      await kcat(args, ndjson(forTenant(tenant, users(1500))));
      await untilStored(server, tenant, 1500);
    },
  );

  test('takes binary CloudEvents, as the same events as their structured twins', async () => {
    const events = forTenant(tenant, [
      ...finance(),
      event(1, 'user.created', { user: 'u' }, { userid: 'zoë 李' }),
    ]);
    const binary = events.map(({ data, ...attributes }) => ({
      key: 'k',
      value: JSON.stringify(data),
      headers: {
        'content-type': 'application/json',
        ...Object.fromEntries(
          Object.entries(attributes).map(([name, value]) => [`ce_${name}`, value]),
        ),
      },
    }));
    await producer.send({ topic: topics.input, messages: binary });
    await untilStored(server, tenant, 8);
    expect((await server.tenant(tenant).post('events', events)).body).toEqual({
      accepted: 0,
      duplicates: 8,
      position: 8,
    });
  });

  test('skips an aborted transaction, and commits past the markers', async () => {
    const transactional = await connectProducer({
      transactionalId: tenant,
      idempotent: true,
      maxInFlightRequests: 1,
      retry: { retries: 10, initialRetryTime: 300 },
    });
    for (const [count, ending] of [
      [3, 'abort'],
      [2, 'commit'],
    ]) {
      const transaction = await transactional.transaction();
      await transaction.send({
        topic: topics.input,
        messages: structured(forTenant(tenant, users(count))),
      });
      await transaction[ending]();
    }
    await producer.send({ topic: topics.input, messages: structured(forTenant(tenant, users(4))) });
    await untilStored(server, tenant, 6);
    await eventually(async () =>
      expect(await uncommitted(admin, topics.group, topics.input)).toBe(0),
    );
  });

  test('sets bad messages aside with reason and origin, carries on, and lets them be retried', async () => {
    const [first, second] = forTenant(tenant, finance());
    const homeless = event(1, 'user.created', { user: 'homeless' });
    const huge = 'x'.repeat(1_000_000);
    const values = [
      JSON.stringify(first),
      '{"cut',
      null,
      JSON.stringify({ ...first, time: day(9) }),
      JSON.stringify(homeless),
      JSON.stringify(second),
    ];
    const [{ baseOffset }] = await producer.send({
      topic: topics.input,
      messages: values.map((value) => ({ key: 'k', value })),
    });
    await producer.send({ topic: topics.input, messages: [{ key: 'k', value: huge }] });
    await eventually(async () =>
      expect(await uncommitted(admin, topics.group, topics.input)).toBe(0),
    );
    await untilStored(server, tenant, 2);

    const letters = (await messagesIn(topics.deadLetters)).sort(
      (a, b) => a.headers['whocould-offset'] - b.headers['whocould-offset'],
    );
    expect(
      letters.map(({ headers }) => [
        headers['whocould-offset'] - baseOffset,
        headers['whocould-code'],
        headers['whocould-truncated'],
      ]),
    ).toEqual([
      [1, 'invalid-events', undefined],
      [3, 'event-conflict', undefined],
      [4, 'invalid-events', undefined],
      [6, 'invalid-events', 'true'],
    ]);
    expect(letters[0]).toMatchObject({
      payload: '{"cut',
      headers: {
        'whocould-topic': topics.input,
        'whocould-reason': expect.stringContaining('not valid JSON'),
      },
    });

    const run = (...args) => whocould(['quarantine', ...args, '--url', server.url, '--key', KEY]);
    const { items } = JSON.parse((await run('list', '--format', 'json', '--limit', '2')).stdout);
    expect(items.map(({ payload }) => payload.length)).toContain(huge.length);
    expect((await run('list')).stdout).toContain('tenantid is required here');
    expect(await run('retry', '--all', '--tenant', tenant)).toMatchObject({
      code: 2,
      stdout: expect.stringMatching(/^Message \d+ is stored.\n$/),
    });
    const mended = join(scratchFolder(), 'mended.json');
    writeFileSync(mended, JSON.stringify({ ...first, id: 'mended' }));
    const idOf = (isWanted) => String(items.find(isWanted).id);
    expect(
      (
        await run(
          'retry',
          idOf(({ reason }) => reason.code === 'event-conflict'),
          '--with',
          mended,
        )
      ).code,
    ).toBe(0);
    expect(
      (
        await run(
          'dismiss',
          idOf(({ payload }) => payload === huge),
        )
      ).code,
    ).toBe(0);
    await untilStored(server, tenant, 4);
    expect(await metric(server, 'quarantine_waiting')).toBe(1);
    expect(await metric(server, 'kafka_total{occurrence="tombstone"}')).toBe(1);
  });

  test('publishes the feed as CloudEvents that kcat reads: keyed, in order, past the size of one batch', async () => {
    const api = server.tenant(tenant);
    const crowd = users(700).map((each) =>
      event(1, 'role.granted', { space: 'typeless', user: each.data.user, roles: ['consumer'] }),
    );
    await api.get('changes', {
      minPosition: (await api.post('events', [...finance(), ...crowd])).body.position,
    });
    await api.post('events', event(4, 'licence.revoked', { user: 'cleo' }, { id: 'late' }));
    const { items } = (await api.get('changes', { minPosition: 708 })).body;

    const messages = await eventually(async () => {
      const own = (await messagesIn(topics.changes)).filter(({ key }) =>
        key.startsWith(`${tenant}/`),
      );
      expect(own).toHaveLength(items.length);
      return own;
    });
    const ofCleo = messages.filter(({ key }) => key === `${tenant}/cleo`);
    expect(ofCleo.map(({ payload }) => JSON.parse(payload).data)).toEqual(
      items.filter(({ user }) => user === 'cleo'),
    );
    expect(ofCleo[1].headers['content-type']).toContain('application/cloudevents+json');
    expect(JSON.parse(ofCleo[1].payload)).toMatchObject({
      specversion: '1.0',
      type: 'access.changed',
      id: items.at(-1).cursor,
      tenantid: tenant,
      data: { correction: true, causes: [{ id: 'late' }] },
    });
  });
});

test('the default topics are made, and any event is taken on any of them', async () => {
  const tenant = newTenant();
  const server = await startReady({
    env: {
      WHOCOULD_KAFKA_BROKERS: BROKER,
      WHOCOULD_KAFKA_GROUP: tenant,
      WHOCOULD_KAFKA_PARTITIONS: '1',
    },
  });
  const names = ['role-grants', 'licence-changes', 'space-changes', 'directory-changes'].map(
    (name) => `whocould.${name}`,
  );
  expect(await admin.listTopics()).toEqual(
    expect.arrayContaining([...names, 'whocould.changes', 'whocould.dead-letters']),
  );
  for (const topic of names)
    await producer.send({ topic, messages: structured(forTenant(tenant, users(1))) });
  await untilStored(server, tenant, 4);
  await server.stop();
});

test.each(['plain', 'scram-sha-512'])(
  'TLS with SASL %s works, and a wrong password is not logged',
  async (mechanism) => {
    const topics = ownTopics(1);
    const secure = {
      WHOCOULD_KAFKA_BROKERS: 'localhost:9094',
      WHOCOULD_KAFKA_CA_FILE: CA_FILE,
      WHOCOULD_KAFKA_SASL: mechanism,
      WHOCOULD_KAFKA_USERNAME: 'tester',
      WHOCOULD_KAFKA_TENANT: 'acme',
      WHOCOULD_LOG_LEVEL: 'debug',
    };
    const refused = await startServer({
      WHOCOULD_DATA: scratchFolder(),
      ...topics.env,
      ...secure,
      WHOCOULD_KAFKA_PASSWORD: 'hunter2',
    });
    await eventually(() => expect(refused.stderr).toMatch(/authentication failed/i));
    expect(await refused.request('/readyz')).toMatchObject({
      status: 503,
      body: { detail: expect.stringContaining('Kafka consumer') },
    });
    await refused.stop();
    expect(refused.stderr).not.toContain('hunter2');

    const server = await startReady(topics, { ...secure, WHOCOULD_KAFKA_PASSWORD: 'local-only' });
    await producer.send({ topic: topics.input, messages: structured(finance()) });
    await untilStored(server, 'acme', 7);
    await server.stop();
  },
);

test('OAUTHBEARER works with client credentials, and so do plain messages and topics made by others', async () => {
  const topics = ownTopics(1);
  const issuer = await startReceiver();
  atTheEnd(issuer.close);
  // The test broker takes unsigned tokens.
  const now = Math.floor(Date.now() / 1000);
  const parts = [{ alg: 'none' }, { sub: 'tester', iat: now - 5, exp: now + 600 }];
  const token = `${parts.map((part) => Buffer.from(JSON.stringify(part)).toString('base64url')).join('.')}.`;
  issuer.answer = (response) =>
    response.end(JSON.stringify({ access_token: token, expires_in: 600 }));
  const server = await startServer({
    WHOCOULD_DATA: scratchFolder(),
    ...topics.env,
    WHOCOULD_KAFKA_BROKERS: 'localhost:9094',
    WHOCOULD_KAFKA_CA_FILE: CA_FILE,
    WHOCOULD_KAFKA_SASL: 'oauthbearer',
    WHOCOULD_KAFKA_USERNAME: 'client',
    WHOCOULD_KAFKA_PASSWORD: 'hunter2',
    WHOCOULD_KAFKA_OAUTH_TOKEN_URL: issuer.url,
    WHOCOULD_KAFKA_OAUTH_SCOPE: 'kafka',
    WHOCOULD_KAFKA_COMPRESSION: 'none',
    WHOCOULD_KAFKA_CREATE_TOPICS: 'false',
    WHOCOULD_KAFKA_TENANT: 'acme',
    WHOCOULD_LOG_LEVEL: 'debug',
  });
  await eventually(() => expect(server.stderr).toContain(`the brokers lack ${topics.input}`));
  await admin.createTopics({
    topics: [topics.input, topics.changes, topics.deadLetters].map((topic) => ({ topic })),
  });
  await untilReady(server);
  await producer.send({ topic: topics.input, messages: structured(finance()) });
  await eventually(async () => expect(await messagesIn(topics.changes)).not.toEqual([]));
  await server.stop();
  expect(issuer.requests[0].text).toBe(
    'grant_type=client_credentials&client_id=client&client_secret=hunter2&scope=kafka',
  );
  expect(server.stderr).not.toMatch(`hunter2|${token}`);
});

test('the replication factor reaches the broker, which has too few nodes for it', async () => {
  const server = await startServer({
    WHOCOULD_DATA: scratchFolder(),
    ...ownTopics(1).env,
    WHOCOULD_KAFKA_REPLICATION_FACTOR: '3',
  });
  await eventually(() => expect(server.stderr).toMatch(/replication.factor/i));
  await server.stop();
});

test('an outage of the store longer than a session commits nothing, dead-letters nothing and keeps the partition', async () => {
  const topics = ownTopics(1);
  const url = new URL(await scratchDatabase());
  const proxy = await startProxy(Number(url.port), url.hostname);
  const server = await startReady(topics, {
    WHOCOULD_DATABASE_URL: Object.assign(url, { host: `127.0.0.1:${proxy.port}` }).href,
  });
  const members = async () =>
    (await admin.describeGroups([topics.group])).groups[0].members.map(({ memberId }) => memberId);
  const before = await members();

  proxy.goDown();
  await producer.send({ topic: topics.input, messages: structured(forTenant('acme', finance())) });
  await eventually(() => expect(server.stderr).toContain('messages could not be stored'));
  await sleep(17_000);
  expect(await uncommitted(admin, topics.group, topics.input)).toBe(7);
  expect(await members()).toEqual(before);
  proxy.isDown = false;
  await untilStored(server, 'acme', 7);
  await untilReady(server);
  expect(await messagesIn(topics.deadLetters)).toEqual([]);
  await server.stop();
});

test('after downtime it raises the alarm for deleted messages, resumes its feed, and announces a new one', async () => {
  const topics = ownTopics(1);
  const env = { WHOCOULD_DATA: scratchFolder() };
  const send = (events) =>
    producer.send({ topic: topics.input, messages: structured(forTenant('acme', events)) });
  const published = async () =>
    (await messagesIn(topics.changes)).map(({ payload }) => JSON.parse(payload));
  const kinds = async () =>
    (await published()).map(({ type, data }) => `${type} ${data.sequence ?? ''}`.trim());
  let server = await startReady(topics, env);
  await send(finance());
  await eventually(async () =>
    expect(await kinds()).toEqual(['access.changed 1', 'access.changed 2']),
  );
  await server.stop();

  await send([...users(2), event(10, 'user.deleted', { user: 'ada' })]);
  // This teaches the client where the partition is.
  await admin.fetchTopicOffsets(topics.input);
  await admin.deleteTopicRecords({
    topic: topics.input,
    partitions: [{ partition: 0, offset: '9' }],
  });
  server = await startReady(topics, env);
  await untilStored(server, 'acme', 8);
  expect(await metric(server, 'kafka_total{occurrence="retention-gap"}')).toBe(1);
  await eventually(async () => expect((await kinds()).slice(2)).toEqual(['access.changed 3']));
  await server.stop();

  rmSync(join(env.WHOCOULD_DATA, 'views.sqlite'));
  server = await startReady(topics, env);
  await eventually(async () =>
    expect((await kinds()).slice(3)).toEqual([
      'feed.restarted',
      'access.changed 1',
      'access.changed 2',
    ]),
  );
  expect(new Set((await published()).map(({ id }) => id)).size).toBe(6);
  await server.stop();
});
