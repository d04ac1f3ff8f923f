import assert from 'node:assert/strict';
import { inTurns, median, record, shown } from '../figures.mjs';
import { throughput } from '../load.mjs';
import { intervalsOf } from '../peers/intervals.mjs';
import { loadTables } from '../peers/temporal-join.mjs';
import { MAIN, pathOf, routeOf, run, withLedger, withServer } from '../processes.mjs';
import { withDatabase } from '../database.mjs';

const ROUNDS = 5;
const SECONDS = 2;
/** Long enough to have asked about most users of the larger ledger, whose names are then in memory. */
const WARM_UP_SECONDS = 12;
/** One page holds any answer, as the peer's does. */
const PARAMETERS = {
  check: (question) => question,
  who: (question) => ({ ...question, user: undefined, limit: 10_000 }),
};

async function assertSameAnswers(bed, ledger, peer) {
  const listed = ({ items }) =>
    items.map((each) => [each.user, each.userName, each.userEmail, each.decision].join()).sort();
  const decisions = new Set();
  for (const [n, question] of bed.questions(2000, 3).entries()) {
    const both = (name) => [ledger, peer].map(({ ask }) => ask(name, PARAMETERS[name](question)));
    const [own, theirs] = await Promise.all(both('check'));
    assert.equal(theirs.decision, own.decision, JSON.stringify(question));
    decisions.add(own.decision);
    if (n % 10 === 0) assert.deepEqual(...(await Promise.all(both('who'))).map(listed));
  }
  assert(decisions.has('allow') && decisions.has('deny'));
}

/** The median rate of each load, after a round to warm up. */
async function rates(...loads) {
  return (await inTurns(1 + ROUNDS, ...loads)).map((rounds) => median(rounds.slice(1)));
}

/** A load of one question on a ledger, with a stored key, or on the peer. */
function load({ url, key }, bed, name) {
  const paths = bed.questions(100_000).map((each) => routeOf(name, PARAMETERS[name](each)));
  return (seconds = SECONDS) => throughput(url, paths, seconds, key);
}

function withKey(variables, work) {
  return withLedger(variables, async (server) => {
    const wanted = JSON.stringify({ name: 'benchmark', scopes: ['read'], tenants: ['default'] });
    return work({ ...server, key: (await server.send('/v1/keys', wanted)).key });
  });
}

async function besideTheJoin(bed, ledger, peer, store, aims) {
  await assertSameAnswers(bed, ledger, peer);
  for (const name of ['check', 'who']) {
    const aim = aims[name];
    const [own, theirs] = await rates(load(ledger, bed, name), load(peer, bed, name));
    const figure = `${shown(own)} a second: ${shown(own / theirs)} times its ${shown(theirs)}`;
    const measure = `Past ${name} over HTTP on ${store}, beside a temporal join`;
    record(measure, figure, aim && `${aim} times`, own >= aim * theirs);
  }
}

async function besideTheEmptyRoute({ small, large }, ledger, peer) {
  const variables = { WHOCOULD_DATA: await large.ledger() };
  const [empty, own, larger] = await withKey(variables, async (other) => {
    const checks = [load(ledger, small, 'check'), load(other, large, 'check')];
    for (const each of checks) await each(WARM_UP_SECONDS);
    return rates(() => throughput(peer.url, ['/readyz'], SECONDS), ...checks);
  });
  const figure = `${shown(own)} a second: ${Math.round((100 * own) / empty)}% of its ${shown(empty)}`;
  record('Past check over HTTP, beside an empty route', figure, '60%', own >= 0.6 * empty);
  const growth = `${shown(own / larger)} times the time: ${shown(larger)} a second`;
  record('Ten times the events: check', growth, 'at most 1.5', own <= 1.5 * larger);
}

export async function measure(beds) {
  const { small } = beds;
  await withDatabase(async (client, url) => {
    await loadTables(client, intervalsOf(small));
    await withServer([pathOf('peers/nest-server.mjs'), url], {}, async (peer) => {
      await withKey({ WHOCOULD_DATA: await small.ledger() }, async (ledger) => {
        await besideTheEmptyRoute(beds, ledger, peer);
        await besideTheJoin(small, ledger, peer, 'SQLite', { check: 3, who: 3 });
      });
      await withDatabase(async (other, own) => {
        const data = small.vacant('keys');
        await run(MAIN, 'import', small.file, '--database-url', own, '--data', data);
        await other.query('vacuum analyze');
        await withKey({ WHOCOULD_DATABASE_URL: own, WHOCOULD_DATA: data }, async (ledger) => {
          // Each user's first check takes several round trips, so this store warms up more slowly.
          await load(ledger, small, 'check')(2 * WARM_UP_SECONDS);
          await besideTheJoin(small, ledger, peer, 'PostgreSQL', { who: 1.5 });
        });
      });
    });
  });
}
