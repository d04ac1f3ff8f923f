import { once } from 'node:events';
import { get } from 'node:http';
import { createParser } from 'eventsource-parser';
import {
  counted,
  milliseconds,
  onSchedule,
  quantile,
  record,
  recordMemory,
  shown,
  spread,
} from '../figures.mjs';
import { KEY, routeOf, withLedger } from '../processes.mjs';
import { Chance, Company, eventOf } from '../workload.mjs';

const PER_SECOND = 200;
const SMALL_PER_SECOND = 10;
const WARM_UP = 5 * PER_SECOND;
const MEASURED = 30 * PER_SECOND;

const recordAgainst50 = (measure, times, more = '') =>
  record(measure, spread(times) + more, 'p99 under 50 ms', quantile(times, 0.99) < 50);

/** Grants that each change a decision: a role that a user who is licensed and active lacks. */
async function effectiveGrants(bed, { ask }, count) {
  const chance = new Chance(5);
  const grants = new Map();
  for (let tries = 0; grants.size < count && tries < 10 * count; tries++) {
    const { user, space } = bed.question(chance);
    const decide = async (place) =>
      (await ask('check', { user, space: place, action: 'space.see' })).decision;
    if ((await decide('s0')) === 'allow' && (await decide(space)) === 'deny')
      grants.set(`${user} ${space}`, { user, space, roles: ['consumer'] });
  }
  return [...grants.values()];
}

async function eventsToStream(bed, server) {
  const grants = await effectiveGrants(bed, server, WARM_UP + MEASURED);
  const awaited = new Map();
  const parser = createParser({
    onEvent: ({ data }) => JSON.parse(data).causes.forEach(({ id }) => awaited.get(id)?.()),
  });
  const headers = { authorization: `Bearer ${KEY}` };
  const stream = get(server.url + routeOf('changes/stream', {}), { headers });
  const [response] = await once(stream, 'response');
  response.setEncoding('utf8').on('data', (text) => parser.feed(text));

  const sendAndSee = (n) => {
    const event = eventOf(`live${n}`, Date.now(), 'role.granted', grants[n]);
    const seen = new Promise((resolve, reject) => {
      awaited.set(event.id, resolve);
      setTimeout(() => reject(new Error(`${event.id} was never streamed.`)), 60_000).unref();
    });
    return Promise.all([seen, server.post(event)]);
  };
  const times = await onSchedule(sendAndSee, PER_SECOND, (n) => n < grants.length);
  stream.destroy();
  recordAgainst50(`A live event until it is on the stream, at ${bed.label}`, times.slice(WARM_UP));
}

/** Checks at a steady rate, from before a wide event is sent until the views have it. */
async function checksDuring(bed, { ask, post }, measure, type, data) {
  const questions = bed.questions(10_000);
  let spent;
  const projected = milliseconds(async () => {
    const { position } = await post(eventOf(type, Date.now(), type, data));
    await ask('check', { ...questions[0], minPosition: position });
  }).then((time) => (spent = time));
  const check = (n) => ask('check', questions[n % questions.length]);
  const checks = onSchedule(check, PER_SECOND, (n) => !spent && n < 600 * PER_SECOND);
  const [times] = await Promise.all([checks, projected]);
  recordAgainst50(measure, times, `, over ${shown(spent / 1000)} s`);
}

/** A small tenant's events, each until its views have it, for as long as the large one adopts a policy. */
async function smallBesideLarge(bed, { ask, post }) {
  const untilProjected = async (events, tenant) => {
    const { position } = await post(events, tenant);
    await ask('changes', { after: 'now', minPosition: position }, tenant);
  };
  const grant = (n) => {
    const data = { space: 's2', user: `newcomer${n}`, roles: ['consumer'] };
    return untilProjected(eventOf(`live${n}`, Date.now(), 'role.granted', data), 'small');
  };
  await untilProjected([...new Company(1000).history()], 'small');
  let spent;
  const adoption = eventOf('adoption', Date.now(), 'policy.adopted', { edition: 'qlik-cloud-2' });
  const adopted = milliseconds(() => untilProjected(adoption)).then((time) => (spent = time));
  const grants = onSchedule(grant, SMALL_PER_SECOND, (n) => !spent && n < 600 * SMALL_PER_SECOND);
  const [times] = await Promise.all([grants, adopted]);
  record(
    `A small tenant's event while one of ${bed.label} adopts a policy`,
    `${spread(times)}, over ${shown(spent / 1000)} s`,
    'p99 under 250 ms',
    quantile(times, 0.99) < 250,
  );
}

export async function measure({ large }) {
  await withLedger({ WHOCOULD_DATA: await large.copyOfLedger() }, async (server) => {
    await eventsToStream(large, server);
    const measure = `check while a grant to ${counted(large.users)} people is projected`;
    const grant = { space: 's3', group: 'everyone', roles: ['consumer'] };
    await checksDuring(large, server, measure, 'role.granted', grant);
    recordMemory('A server under those events', await server.stop());
  });
  await withLedger({ WHOCOULD_DATA: await large.copyOfLedger() }, async (server) => {
    await smallBesideLarge(large, server);
    recordMemory('A server under that adoption', await server.stop());
  });
  large.vacant('copy');
}
