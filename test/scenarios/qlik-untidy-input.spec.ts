// Saved lists and events that overlap, disagree or come in the wrong order.
import { assembleLists, QlikSnapshotService } from '@whocould/qlik';
import { failureOf, openLedger } from '../support/ledger';
import { BEN, CLEO, FINANCE, march, qlikEvent, sample, samples } from '../support/qlik-samples';
import { BUDGET } from '../support/qlik-stand-in';

const OPEN = { user: CLEO, space: FINANCE, action: 'app.open' };
const assignments = sample('rest-0301-space-assignments');
const rest = samples('rest-0301').filter(({ data }) => data[0]?.id !== assignments.data[0].id);
const spaces = sample('rest-0301-spaces').data;
const withoutGroups = { ...assignments, data: [], meta: { count: 0 } };
const appsIn = (spaceId) => [{ id: 'item', resourceType: 'app', resourceId: BUDGET, spaceId }];

let ledger;
beforeAll(
  async () => (ledger = await openLedger(undefined, { clock: () => Date.parse(march(31)) })),
);

async function apply(tenant, day, ...contents) {
  const parts = [...rest, ...contents].map((content, n) => ({ name: `${n}.json`, content }));
  const result = await tenant.app
    .get(QlikSnapshotService)
    .apply(tenant.name, assembleLists(parts), {
      asOf: Date.parse(march(day)),
      confirmRemovals: true,
    });
  await tenant.catchUp();
  return result;
}

async function check(tenant, day, question = {}) {
  const { decision, caveats } = await tenant.ask('check', { ...OPEN, at: march(day), ...question });
  return [decision, ...caveats.map(({ kind }) => kind)];
}

describe('what arrives after a later snapshot', () => {
  it('has a caveat where a list undoes it, until it is imported again', async () => {
    const tenant = ledger.tenant();
    await apply(tenant, 1, assignments);
    const { position } = await apply(tenant, 20, assignments);
    const { warnings } = await apply(tenant, 10, withoutGroups);
    expect(warnings).toEqual([expect.stringContaining('Import the later ones again')]);
    expect(await check(tenant, 21)).toEqual(['deny', 'overruled-snapshot']);
    expect(await check(tenant, 21, { user: BEN })).toEqual(['allow']);
    expect(await check(tenant, 21, { atPosition: position })).toEqual(['allow']);
    expect(await check(tenant, 11)).toEqual(['deny']);
    for (const [name, parameters] of [
      ['when', OPEN],
      ['who', { space: FINANCE, action: 'app.open' }],
      ['where', { user: CLEO, action: 'app.open' }],
    ]) {
      const { caveats } = await tenant.ask(name, parameters);
      expect(caveats.map(({ kind }) => kind)).toContain('overruled-snapshot');
    }
    await apply(tenant, 20, assignments);
    expect(await check(tenant, 21)).toEqual(['allow']);
  });

  it('has a caveat where an event undoes it', async () => {
    const tenant = ledger.tenant();
    for (const day of [1, 20]) await apply(tenant, day, assignments, appsIn(FINANCE));
    await tenant.record(qlikEvent(march(10), 'app.deleted', { id: BUDGET }));
    expect(await check(tenant, 21)).toEqual(['allow']);
    expect(await check(tenant, 21, { space: undefined, resource: BUDGET })).toEqual([
      'deny',
      'app-location',
      'overruled-snapshot',
    ]);
    await tenant.record(
      qlikEvent(march(10), 'core.user.updated', { id: CLEO, status: 'disabled' }),
    );
    expect(await check(tenant, 21)).toEqual(['deny', 'overruled-snapshot']);
  });
});

describe('files that overlap', () => {
  const warningsOf = (...contents) =>
    assembleLists(contents.map((content, n) => ({ name: `${n}.json`, content }))).warnings.join();

  it('count each row once', () => {
    const page = Array.from({ length: 20 }, (_, n) => ({ ...spaces[0], id: `s${n}` }));
    expect(warningsOf(page, page)).toContain('exactly 20 rows');
    expect(warningsOf(assignments, assignments, assignments.data)).not.toContain('disagree');
  });

  it.each([
    ['a row', assignments.data.map((row) => ({ ...row, roles: ['dataconsumer'] }))],
    ['which rows there are', withoutGroups],
  ])('are doubted if they disagree about %s', async (_what, other) => {
    expect(warningsOf(assignments, other)).toContain('0.json and 1.json disagree');
    const tenant = ledger.tenant();
    await apply(tenant, 1, assignments, other);
    expect(await check(tenant, 2)).toContain('doubted-list');
  });
});

describe('an act', () => {
  const opened = (day, id, spaceid?) =>
    qlikEvent(march(day), 'v1.app.opened', { id }, { userid: CLEO, spaceid });

  it('in another space casts doubt on where the app was, between the snapshots around it', async () => {
    const tenant = ledger.tenant();
    for (const day of [1, 10, 20]) await apply(tenant, day, assignments, appsIn(FINANCE));
    await tenant.record([opened(5, BUDGET, FINANCE), opened(15, BUDGET, 'elsewhere')]);
    const on = (day) => check(tenant, day, { space: undefined, resource: BUDGET });
    expect([await on(5), await on(12), await on(16), await on(21)]).toEqual([
      ['allow'],
      ['allow', 'app-location'],
      ['allow', 'app-location'],
      ['allow'],
    ]);
  });

  it('cannot be retracted by a source that would match nothing', async () => {
    const { source, id, ...envelope } = opened(5, BUDGET);
    const data = { source, id, reason: 'A mistake' };
    const retraction = { ...envelope, source: 'test', id: 'r', type: 'event.retracted', data };
    const failure = await failureOf(ledger.tenant().append(retraction));
    expect(failure.details.errors[0].message).toContain('by its position');
  });
});

it('keeps the share of a user though it is marked disabled, which counts only for a link', async () => {
  const tenant = ledger.tenant();
  const share = { spaceId: FINANCE, resourceId: BUDGET, roles: ['consumer'], disabled: true };
  const shares = [
    { ...share, id: 's1', type: 'user', assigneeId: CLEO },
    { ...share, id: 's2', type: 'link' },
  ];
  await apply(tenant, 1, withoutGroups, shares);
  expect(await check(tenant, 2, { resource: BUDGET })).toEqual(['allow']);
  const who = await tenant.ask('who', { space: FINANCE, action: 'app.open', at: march(2) });
  expect(who.shares.filter(({ group }) => group)).toEqual([]);
});
