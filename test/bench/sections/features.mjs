// Lists, retraction, nested groups and use, each timed against a tenth of itself.
import assert from 'node:assert/strict';
import { cost, counted, milliseconds, record, shown } from '../figures.mjs';
import { routeOf, whocould, withLedger } from '../processes.mjs';
import { Chance, Company, eventOf, writeEvents } from '../workload.mjs';

const START = Date.UTC(2025, 0, 1);
const DAY = 86_400_000;
/** The allowance that ten times the events has. */
const MOST_GROWTH = 13;
const MONTHS = 12;
const DEPTH = 10;

const instant = (time) => new Date(time).toISOString();

async function answerOf(data, ...args) {
  return JSON.parse((await whocould(data, ...args, '--format', 'json')).printed);
}

async function importInto(bed, data, events) {
  const file = writeEvents(bed.vacant('shape.ndjson'), events);
  const outcome = await whocould(data, 'import', file, '--format', 'json');
  return { ...outcome, accepted: Number(/"accepted": ?(\d+)/.exec(outcome.printed)[1]) };
}

/** Each person has ten rows. Each month, another hundredth of the rows move to another space. */
function monthlyList(rows, month) {
  const spaces = Math.max(20, Math.ceil(rows / 100));
  const lines = Array.from({ length: rows }, (_, row) => {
    const user = Math.floor(row / 10);
    const shift = row % 100 < month ? 10 : 0;
    return `u${user},s${(user + (row % 10) + shift) % spaces},consumer,managed,professional\n`;
  });
  return `user,space,role,space_type,licence\n${lines.join('')}`;
}

function lists(bed, events) {
  const rows = 100 * Math.ceil(events / 200);
  const files = Array.from({ length: MONTHS }, (_, month) => monthlyList(rows, month));
  return withLedger({ WHOCOULD_DATA: bed.vacant('shape') }, async ({ send, ask, stop }) => {
    const time = await milliseconds(async () => {
      for (const [month, file] of files.entries()) {
        const asOf = instant(Date.UTC(2025, month));
        const { list, position } = await send(routeOf('imports', { list: 'hr', asOf }), file);
        const changed = month === 0 ? [rows, 0] : [rows / 100, rows / 100];
        assert.deepEqual([list.rows, list.added, list.removed], [rows, ...changed]);
        await ask('changes', { after: 'now', minPosition: position });
      }
    });
    const { items } = await ask('when', { user: 'u0', space: 's9', action: 'app.open' });
    const held = { from: instant(START), to: instant(Date.UTC(2025, 10)), decision: 'allow' };
    assert.deepEqual(
      items.map(({ from, to, decision }) => ({ from, to, decision })),
      [held],
    );
    return { ...(await stop()), seconds: time / 1000 };
  });
}

async function retraction(bed, events) {
  const data = bed.vacant('shape');
  await importInto(bed, data, new Company(events).history());
  const asked = 'check --user u0 --space s0 --action app.open --at 2023-03-01'.split(' ');
  const decide = async (...more) => (await answerOf(data, ...asked, ...more)).decision;
  const outcome = await whocould(data, 'retract', '--import', 'last', '--reason', 'A benchmark');
  const { decision, position } = await answerOf(data, ...asked);
  assert.deepEqual([decision, position], ['deny', 2 * events]);
  assert.notEqual(await decide('--at-position', String(events)), 'deny');
  return outcome;
}

/**
 * Chains of ten groups, each group with a space of its own, under one group that they all share.
 * People join the lowest groups and move once. Later, each chain is cut in the middle for a day.
 */
function* nestedGroups(users, chains) {
  const groupOf = (chain, level) => (level === 0 ? 'all' : `g${chain}-${level}`);
  const withSpace = (group) => [
    [0, 'space.created', { space: group, type: 'managed' }],
    [0, 'role.granted', { space: group, group, roles: ['consumer'] }],
  ];
  yield* withSpace('all');
  for (let chain = 0; chain < chains; chain++) {
    for (let level = 1; level < DEPTH; level++) {
      const link = { group: groupOf(chain, level - 1), subgroup: groupOf(chain, level) };
      yield* withSpace(link.subgroup);
      yield [0, 'group.member-added', link];
      if (level !== DEPTH / 2) continue;
      yield [300, 'group.member-removed', link];
      yield [301, 'group.member-added', link];
    }
  }
  for (let n = 0; n < users; n++) {
    const user = `u${n}`;
    const moved = 100 + (n % 100);
    const [first, second] = [n, n + 1].map((each) => groupOf(each % chains, DEPTH - 1));
    yield [1, 'licence.assigned', { user, licence: 'professional' }];
    yield [1, 'group.member-added', { group: first, user }];
    yield [moved, 'group.member-removed', { group: first, user }];
    yield [moved, 'group.member-added', { group: second, user }];
  }
}

async function nesting(bed, events) {
  const data = bed.vacant('shape');
  const users = Math.ceil(events / 4);
  const changes = [...nestedGroups(users, Math.max(2, Math.ceil(users / 250)))];
  const outcome = await importInto(
    bed,
    data,
    changes.map(([day, ...change], n) => eventOf(`e${n}`, START + day * DAY, ...change)),
  );
  const countOn = async (day) => {
    const asked = ['--space', 'all', '--action', 'app.open', '--at', instant(START + day * DAY)];
    const { lines, printed } = await whocould(data, 'who', ...asked, '--format', 'csv');
    assert.doesNotMatch(printed, /unknown/);
    return Math.max(0, lines - 1);
  };
  assert.deepEqual([await countOn(299), await countOn(300)], [users, 0]);
  return outcome;
}

/** A year of acts. `ofFirstUser` gathers what `usage` must list: one act a day for each action and space. */
function* acts(company, count, ofFirstUser) {
  const chance = new Chance(3);
  for (let n = 0; n < count; n++) {
    const time = START + Math.floor((365 * DAY * n) / count);
    const { user, space, action } = company.question(chance);
    if (user === 'u0') ofFirstUser.add(`${Math.floor(time / DAY)} ${space} ${action}`);
    yield eventOf(`use${n}`, time, 'access.used', { user, space, action });
  }
}

async function use(bed, events) {
  const data = bed.vacant('shape');
  const company = new Company(events);
  await importInto(bed, data, company.history());
  const ofFirstUser = new Set();
  const outcome = await importInto(bed, data, acts(company, 10 * events, ofFirstUser));
  assert.equal(outcome.accepted, 10 * events);
  const { lines } = await whocould(data, 'usage', '--user', 'u0', '--format', 'csv');
  assert.equal(lines - 1, ofFirstUser.size);

  const asked = ['--at', '2025-12-31', '--days', '90', '--format', 'csv'];
  const report = await whocould(data, 'report', 'unused-access', ...asked);
  assert.ok(report.lines > 1, 'The report of unused access is empty.');
  return [outcome, report];
}

export async function measure({ small }) {
  const { events, label } = small;
  const shapes = {
    lists: [lists, `A list of ${counted(events / 2)} rows, imported ${MONTHS} times`],
    retraction: [retraction, `A retraction of ${label} events`],
    nesting: [nesting, `${counted(events / 4)} users in groups nested ${DEPTH} deep, imported`],
    use: [use, `${counted(10 * events)} records of use, imported`, 'Unused access, from those'],
  };
  for (const name of process.env.BENCH_SHAPES?.split(',') ?? Object.keys(shapes)) {
    assert.ok(name in shapes, `There is no shape ${name}. There are ${Object.keys(shapes)}.`);
    const [job, ...measures] = shapes[name];
    const tenths = [await job(small, events / 10)].flat();
    for (const [n, whole] of [await job(small, events)].flat().entries()) {
      const growth = whole.seconds / tenths[n].seconds;
      const figure = `${cost(whole)}: ${shown(growth)} times a tenth of the job`;
      record(measures[n], figure, `at most ${MOST_GROWTH}`, growth <= MOST_GROWTH);
    }
  }
  for (const name of ['shape', 'shape.ndjson']) small.vacant(name);
}
