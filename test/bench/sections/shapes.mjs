import { counted, milliseconds, record, shown } from '../figures.mjs';
import { whocould, withLedger } from '../processes.mjs';
import { Company, eventOf, writeEvents } from '../workload.mjs';

const START = Date.UTC(2024, 0, 1);
/** The allowance that ten times the events has. */
const MOST_GROWTH = 13;

function onePair(count) {
  const pair = { user: 'u0', space: 's0' };
  const changes = [
    ['space.created', { space: 's0', type: 'managed' }],
    ['licence.assigned', { user: 'u0', licence: 'professional' }],
    ...Array.from({ length: count }, (_, n) =>
      n % 2 ? ['role.revoked', pair] : ['role.granted', { ...pair, roles: ['consumer'] }],
    ),
  ];
  return changes.map((change, n) => eventOf(`e${n}`, START + 1000 * n, ...change));
}

const newestFirst = (events) => [...events].reverse();

function untilProjected({ ask }, { position }, tenant) {
  return ask('changes', { after: 'now', minPosition: position }, tenant);
}

async function imported(bed, events) {
  const file = writeEvents(bed.vacant('shape.ndjson'), events);
  return 1000 * (await whocould(bed.vacant('shape'), 'import', file)).seconds;
}

function onNewServer(bed, work) {
  const variables = { WHOCOULD_DATA: bed.vacant('shape') };
  return withLedger(variables, (server) => milliseconds(() => work(server)));
}

/** Each batch is projected before the next is sent, so none can be merged with another. */
function inBatches(bed, events, size) {
  return onNewServer(bed, async (server) => {
    for (let start = 0; start < events.length; start += size)
      await untilProjected(server, await server.post(events.slice(start, start + size)));
  });
}

function smallTenants(bed, count) {
  const events = [...new Company(100).history()];
  return onNewServer(bed, async (server) => {
    for (let n = 0; n < count; n++) await server.post(events, `t${n}`);
    for (let n = 0; n < count; n++) await untilProjected(server, { position: 100 }, `t${n}`);
  });
}

async function adoption(bed) {
  const event = eventOf('adoption', Date.now(), 'policy.adopted', { edition: 'qlik-cloud-2' });
  const file = writeEvents(bed.vacant('shape.ndjson'), [event]);
  return 1000 * (await whocould(await bed.copyOfLedger(), 'import', file)).seconds;
}

export async function measure({ small, large }) {
  const { events, label } = small;
  const company = (count) => new Company(count).history();
  const shapes = [
    [`One pair changed ${label} times, imported`, (n) => imported(small, onePair(n))],
    ['The same in batches of 100', (n) => inBatches(small, onePair(n), 100)],
    ['The same, newest first', (n) => inBatches(small, newestFirst(onePair(n)), 100)],
    [
      `A company's ${label}, newest first, imported`,
      (n) => imported(small, newestFirst(company(n))),
    ],
    ['The same in batches of 1,000', (n) => inBatches(small, newestFirst(company(n)), 1000)],
    ['The same, oldest first', (n) => inBatches(small, [...company(n)], 1000)],
    [`${counted(events / 100)} tenants of 100 events`, (n) => smallTenants(small, n / 100)],
    [`A policy adopted at ${large.label}`, (n) => adoption(n < events ? small : large)],
  ];
  for (const [measure, time] of shapes) {
    const tenth = await time(events / 10);
    const whole = await time(events);
    const figure = `${shown(whole / 1000)} s: ${shown(whole / tenth)} times a tenth of the job`;
    record(measure, figure, `at most ${MOST_GROWTH}`, whole <= MOST_GROWTH * tenth);
  }
  large.vacant('copy');
}
