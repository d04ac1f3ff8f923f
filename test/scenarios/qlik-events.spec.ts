import { assembleLists, QlikSnapshotService } from '@whocould/qlik';
import fc from 'fast-check';
import { verifyLedger } from '../support/audit';
import { finance } from '../support/events';
import { seeded } from '../support/histories';
import { failureOf, openLedger } from '../support/ledger';
import {
  ADA,
  asAuditItem,
  asVersion01,
  BEN,
  CLEO,
  DEV,
  FINANCE,
  march,
  qlikEvent,
  sample,
  samples,
} from '../support/qlik-samples';

const OPEN = { space: FINANCE, action: 'app.open' };
const THE_DRIFT = [{ type: 'role.revoked', data: { space: FINANCE, group: 'everyone' } }];
const STORY = samples('event-');

let ledger;
beforeAll(async () => (ledger = await openLedger()));

async function snapshot(tenant, contents, day, options = {}) {
  const lists = assembleLists(contents.map((content, n) => ({ name: `file ${n}`, content })));
  const outcome = await tenant.app.get(QlikSnapshotService).apply(tenant.name, lists, {
    asOf: Date.parse(march(day)),
    ...options,
  });
  await tenant.catchUp();
  return outcome;
}

async function fromFirstOfMarch(...batches) {
  const tenant = ledger.tenant();
  await snapshot(tenant, samples('rest-0301'), 1);
  for (const batch of batches) await tenant.record(batch);
  return tenant;
}

const reconcile = (tenant) => snapshot(tenant, samples('rest-0331'), 31);
const spans = async (tenant, question) =>
  (await tenant.all('when', question)).map(({ from, to, decision }) => [from, to, decision]);

describe('the month of the samples', () => {
  it.each([
    ['CloudEvents', [STORY]],
    ['CloudEvents 0.1', [STORY.map(asVersion01)]],
    ['Audits pages', samples('audits-page').reverse()],
    ['Audits pages, newest first', samples('audits-page')],
    [
      'every form at once',
      [
        STORY,
        samples('legacy-'),
        samples('envelope-'),
        ...samples('audits-'),
        samples('audit-item'),
      ],
    ],
  ])('as %s leaves one drift', async (_form, batches) => {
    const outcome = await reconcile(await fromFirstOfMarch(...batches));
    expect(outcome).toMatchObject({ isBaseline: false, changes: THE_DRIFT, warnings: [] });
  });

  it('gives the same history in any order and any mixture of twins', async () => {
    const historyOf = async (tenant) => {
      const who = (action) =>
        tenant.all('who', { space: FINANCE, action, from: march(1), to: march(31) }, 50);
      // Users are listed in the order in which the log first named them.
      const byUser = (items) => Object.fromEntries(items.map((item) => [item.user, item]));
      return [byUser(await who('app.open')), byUser(await who('app.publish-into'))];
    };
    const expected = await historyOf(await fromFirstOfMarch(STORY));
    const forms = STORY.map((event, n) => {
      const twins = [event, ...samples(`legacy-${String(n + 1).padStart(2, '0')}`)];
      return fc.subarray(
        twins.flatMap((each) => [each, asAuditItem(each), asVersion01(each)]),
        { minLength: 1 },
      );
    });
    const mixture = fc
      .tuple(...forms)
      .chain((chosen) => fc.shuffledSubarray(chosen.flat(), { minLength: chosen.flat().length }));
    await fc.assert(
      fc.asyncProperty(mixture, async (events) => {
        const tenant = await fromFirstOfMarch(events);
        expect(await historyOf(tenant)).toEqual(expected);
        expect((await reconcile(tenant)).changes).toEqual(THE_DRIFT);
      }),
      { ...seeded(8), endOnFailure: true },
    );
  });

  it('keeps events as they came, and counts those that are not about access', async () => {
    const tenant = ledger.tenant();
    expect(await tenant.record(STORY)).toEqual({
      accepted: 30,
      duplicates: 0,
      ignored: 7,
      quarantined: 0,
      position: 30,
    });
    expect((await tenant.ask('events', { limit: 1 })).items[0].event).toEqual(STORY[0]);
    expect(await tenant.record(STORY.map(asAuditItem))).toMatchObject({
      accepted: 0,
      duplicates: 30,
    });
  });

  it('shows the window of a drift in why, and among the findings', async () => {
    const tenant = await fromFirstOfMarch(STORY);
    await reconcile(tenant);
    const { summary } = await tenant.ask('why', { ...OPEN, user: DEV, at: march(4) });
    expect(summary.join(' ')).toContain(
      'between 2026-03-01 06:00 UTC and 2026-03-31 06:00 UTC, as found by snapshot',
    );
    expect((await tenant.ask('findings')).counts).toEqual({
      'record-start': 1,
      drift: 1,
      'unmatched-licence': 1,
    });
    expect(await reconcile(tenant)).toMatchObject({ differences: 0 });
  });
});

describe('people', () => {
  let tenant;
  beforeAll(async () => (tenant = await fromFirstOfMarch(STORY)));

  it('have the licence of their subject in any letter case', async () => {
    const why = await tenant.ask('why', { ...OPEN, user: BEN, at: march(2) });
    expect(why).toMatchObject({ decision: 'allow', licence: { name: 'professional' } });
  });

  it('get what Everyone was given before they existed', async () => {
    expect(await tenant.decide({ ...OPEN, user: DEV, at: march(2) })).toBe('deny');
    expect(await tenant.decide({ ...OPEN, user: DEV, at: march(3) })).toBe('allow');
  });

  it('have one unbroken history when their subject changes', async () => {
    expect(await spans(tenant, { ...OPEN, user: CLEO })).toEqual([[march(1), null, 'allow']]);
  });

  it('are ambiguous by an email that two of them have', async () => {
    const twins = await fromFirstOfMarch([
      qlikEvent(march(2), 'core.user.created', {
        id: 'other',
        email: 'BEN@example.com',
        status: 'active',
      }),
    ]);
    const failure = await failureOf(
      twins.ask('resolve', { kind: 'user', text: 'ben@example.com' }),
    );
    expect(failure.code).toBe('ambiguous-name');
    expect(failure.details.candidates.map(({ id }) => id).sort()).toEqual([BEN, 'other']);
  });

  it.each([
    ['analyzer_time', 'analyzer-capacity'],
    ['fullUser', 'full-user'],
  ])('can have the licence %s, given before they exist', async (type, licence) => {
    const early = await fromFirstOfMarch([
      qlikEvent(march(2), 'license.assignment.updated', { subject: 'idp\\new', type }),
      qlikEvent(march(3), 'core.user.created', {
        id: 'new',
        subject: 'IDP\\New',
        status: 'active',
      }),
    ]);
    expect(await early.ask('why', { ...OPEN, user: 'new', at: march(4) })).toMatchObject({
      decision: 'allow',
      licence: { name: licence },
    });
  });
});

it('shows a role held only between two snapshots as an interval, with its actors', async () => {
  const assignment = { id: 'a1', type: 'user', spaceId: FINANCE, assigneeId: ADA };
  const tenant = await fromFirstOfMarch([
    qlikEvent(
      march(10, 9),
      'core.space.assignment.created',
      { ...assignment, assigneeId: CLEO, roles: ['facilitator'] },
      { userid: BEN },
    ),
    qlikEvent(
      march(10, 11),
      'core.space.assignment.deleted',
      { ...assignment, assigneeId: CLEO },
      { userid: ADA },
    ),
  ]);
  expect(await snapshot(tenant, samples('rest-0301'), 20)).toMatchObject({ differences: 0 });
  const question = { user: CLEO, space: FINANCE, action: 'app.delete' };
  expect(await spans(tenant, question)).toEqual([[march(10, 9), march(10, 11), 'allow']]);
  expect((await tenant.ask('why', { ...question, at: march(10, 10) })).summary.join(' ')).toContain(
    'by Ben Okafor',
  );
  expect((await tenant.ask('why', { ...question, at: march(11) })).summary.join(' ')).toContain(
    'by Ada Novak',
  );
});

it('counts a share for its resource alone, and lists it beside the members', async () => {
  const closed = qlikEvent(march(1, 7), 'core.space.assignment.deleted', {
    id: 'a',
    type: 'group',
    spaceId: FINANCE,
    assigneeId: '000000000000000000000001',
  });
  const tenant = await fromFirstOfMarch(STORY, [closed]);
  const question = { ...OPEN, user: DEV, at: march(14) };
  expect(await tenant.decide(question)).toBe('deny');
  expect(await tenant.decide({ ...question, resource: 'Budget 2026' })).toBe('allow');
  expect(await tenant.decide({ ...question, resource: 'Budget 2026', at: march(24) })).toBe('deny');
  expect(await tenant.ask('check', { ...question, resource: 'Other' })).toMatchObject({
    decision: 'deny',
    resourceOnRecord: false,
  });
  const { items, shares } = await tenant.ask('who', { ...OPEN, at: march(14) });
  expect(items.map(({ user }) => user)).not.toContain(DEV);
  expect(shares).toContainEqual(
    expect.objectContaining({ user: DEV, resourceName: 'Budget 2026', roles: ['consumer'] }),
  );
});

describe('events that fall short', () => {
  it('are kept without an id, once', async () => {
    const tenant = ledger.tenant();
    const page = {
      data: sample('audits-archive').data.map((item) => ({ ...item, eventId: undefined })),
    };
    expect(await tenant.record(page)).toMatchObject({ accepted: 4, ignored: 1 });
    expect(await tenant.record(page)).toMatchObject({ accepted: 0, duplicates: 4 });
  });

  it.each([
    ['a user.updated without a user', qlikEvent(march(2), 'v1.user.updated', { name: 'Who' })],
    [
      'an unknown kind of licence event',
      qlikEvent(march(2), 'license.assignment.transmuted', { subject: 's', type: 'analyzer' }),
    ],
    [
      'an assignment without roles',
      qlikEvent(march(2), 'core.space.assignment.created', {
        type: 'user',
        spaceId: 's',
        assigneeId: 'u',
      }),
    ],
    [
      'a change of group claims that does not list the groups',
      qlikEvent(march(2), 'group.user.group.claim.updated', { id: ADA, name: 'Ada' }),
    ],
    ['no time', { ...STORY[0], time: undefined }],
  ])('go to the quarantine for %s, and the rest is stored', async (_fault, event) => {
    const tenant = ledger.tenant();
    expect(await tenant.record([event, STORY[1]])).toMatchObject({ accepted: 1, quarantined: 1 });
    const { items } = await ledger.quarantine.list({ tenant: tenant.name }, 9);
    expect(items.map(({ payload }) => JSON.parse(payload))).toEqual([event]);
    expect((await tenant.ask('findings')).counts).toMatchObject({ quarantine: 1 });
  });
});

describe('a snapshot that is not all there', () => {
  const users = Array.from({ length: 133 }, (_, n) => ({
    id: `u${n}`,
    subject: `idp\\u${n}`,
    name: `User ${n}`,
    status: 'active',
  }));
  const licences = users.map(({ subject }) => ({ subject, type: 'analyzer' }));

  it.each([
    ['a bare array', licences.slice(0, 20)],
    ['a page without links', { data: licences.slice(0, 20), links: {} }],
    [
      'a page with a next link',
      {
        data: licences.slice(0, 20),
        links: { next: { href: '/api/v1/licenses/assignments?page=2' } },
      },
    ],
  ])('warns of 20 licences for 133 users in %s, and revokes nothing', async (_form, truncated) => {
    const tenant = ledger.tenant();
    expect(await snapshot(tenant, [users, licences], 1)).toMatchObject({
      isBaseline: true,
      warnings: [expect.stringContaining('lacks groups, roles and spaces')],
    });
    expect(await snapshot(tenant, [users, truncated], 2)).toMatchObject({
      differences: 0,
      warnings: expect.arrayContaining([expect.stringContaining('truncated')]),
    });
  });

  it('notices a missing page among pages that do not link to themselves', async () => {
    const link = (page) =>
      page >= 1 && page <= 27 ? { href: `http://license/?page=${page}` } : undefined;
    const pages = Array.from({ length: 27 }, (_, n) => ({
      data: licences.slice(5 * n, 5 * n + 5),
      links: { prev: link(n), next: link(n + 2) },
    }));
    const tenant = ledger.tenant();
    expect((await snapshot(tenant, pages, 1)).warnings.join()).not.toContain('truncated');
    for (const missing of [0, 1, 5, 25, 26])
      expect(await snapshot(tenant, pages.toSpliced(missing, 1), 2)).toMatchObject({
        differences: 0,
        heldBack: 0,
      });
  });

  it('keeps the permissions of roles that are listed without their scopes', async () => {
    const roles = sample('rest-0301-roles').data.map((role) =>
      Object.fromEntries(Object.entries(role).filter(([field]) => field !== 'assignedScopes')),
    );
    expect(await snapshot(await fromFirstOfMarch(), [roles], 2)).toMatchObject({
      differences: 0,
      heldBack: 0,
    });
  });

  it('takes a page that says nothing of paging as whole, unless it has the size of one', async () => {
    const tenant = ledger.tenant();
    await snapshot(tenant, [users.slice(0, 102)], 1);
    expect(await snapshot(tenant, [{ data: users.slice(0, 101) }], 2)).toMatchObject({
      differences: 1,
    });
    expect(await snapshot(tenant, [{ data: users.slice(0, 100) }], 3)).toMatchObject({
      differences: 0,
      warnings: expect.arrayContaining([expect.stringContaining('the size of one page')]),
    });
  });

  it('names the spaces whose assignments it lacks', async () => {
    const { warnings } = await snapshot(ledger.tenant(), samples('rest-0301-spaces'), 1);
    expect(warnings.join()).toMatch(/lacks .*the assignments of \d+ spaces?\./);
  });

  it('holds back the emptying of many roles', async () => {
    const tenant = ledger.tenant();
    const withScopes = (assignedScopes) => [
      ['A', 'B', 'C'].map((name) => ({ id: name, name, type: 'custom', assignedScopes })),
    ];
    await snapshot(tenant, withScopes(['lineage:read']), 1);
    expect(await snapshot(tenant, withScopes([]), 2)).toMatchObject({
      differences: 0,
      heldBack: 3,
      warnings: expect.arrayContaining([expect.stringContaining('3 of 3 tenant roles')]),
    });
  });

  it('holds back the disappearance of one space that has most of the roles', async () => {
    const tenant = ledger.tenant();
    const spaces = ['s0', 's1', 's2'].map((id) => ({ ...sample('rest-0301-spaces').data[0], id }));
    const assignments = users.slice(0, 12).map(({ id }) => ({
      id: `a-${id}`,
      type: 'user',
      assigneeId: id,
      spaceId: 's0',
      roles: ['consumer'],
    }));
    await snapshot(tenant, [spaces, assignments], 1);
    expect(await snapshot(tenant, [spaces.slice(1)], 2)).toMatchObject({
      differences: 0,
      heldBack: 1,
      warnings: expect.arrayContaining([expect.stringContaining('12 of 12 role assignments')]),
    });
  });

  it('holds back a mass disappearance until it is confirmed', async () => {
    const tenant = ledger.tenant();
    await snapshot(tenant, [users], 1);
    const few = [users.slice(0, 33)];
    expect(await snapshot(tenant, few, 2)).toMatchObject({
      differences: 0,
      heldBack: 100,
      warnings: expect.arrayContaining([expect.stringContaining('100 of 133 users')]),
    });
    expect(await snapshot(tenant, few, 3, { confirmRemovals: true })).toMatchObject({
      differences: 100,
      heldBack: 0,
    });
  });

  it('holds back the disappearance of two spaces, however many there are', async () => {
    const tenant = ledger.tenant();
    const spaces = Array.from({ length: 33 }, (_, n) => ({
      ...sample('rest-0301-spaces').data[0],
      id: `s${n}`,
    }));
    await snapshot(tenant, [spaces], 1);
    expect(await snapshot(tenant, [spaces.slice(1)], 2)).toMatchObject({
      heldBack: 0,
      differences: 1,
    });
    expect(await snapshot(tenant, [spaces.slice(3)], 3)).toMatchObject({ heldBack: 2 });
  });

  it('keeps removals held back until they are confirmed, though they then look few', async () => {
    const tenant = await ledger.tenantWith(finance());
    const all = samples('rest-0301');
    for (const [lists, day] of [
      [all, 1],
      [all, 1],
      [all, 2],
    ])
      expect(await snapshot(tenant, lists, day)).toMatchObject({ heldBack: 3 });
    await snapshot(tenant, samples('rest-0301-roles'), 3);
    expect(await snapshot(tenant, all, 4)).toMatchObject({ heldBack: 3 });
    expect(await snapshot(tenant, all, 5, { confirmRemovals: true })).toMatchObject({
      differences: 3,
    });
    expect(await snapshot(tenant, samples('rest-0331'), 31)).toMatchObject({ heldBack: 0 });
  });

  it("holds back the loss of everyone's own permissions", async () => {
    const tenant = ledger.tenant();
    const withScopes = (assignedScopes) => [users.map((user) => ({ ...user, assignedScopes }))];
    await snapshot(tenant, withScopes(['lineage:read']), 1);
    expect(await snapshot(tenant, withScopes([]), 2)).toMatchObject({
      differences: 0,
      heldBack: 133,
    });
  });

  it('says nothing of the lists that it lacks', async () => {
    const tenant = await fromFirstOfMarch();
    expect(await snapshot(tenant, samples('cli-0301'), 2)).toMatchObject({
      differences: 0,
      heldBack: 0,
    });
  });
});

describe.each([
  ['assignment', {}],
  ['share', { resource: 'r1' }],
])('a new %s that replaces another', (kind, asked) => {
  const start = Date.parse(march(10));
  const change = (verb, id, ms, role = 'consumer') =>
    qlikEvent(new Date(start + ms).toISOString(), `core.space.${kind}.${verb}`, {
      id,
      type: 'user',
      spaceId: FINANCE,
      assigneeId: DEV,
      resourceId: asked.resource,
      roles: [role],
    });
  async function tenantAfter(steps) {
    const tenant = await ledger.tenantWith([
      qlikEvent(march(1), 'core.space.created', { id: FINANCE, type: 'shared' }),
      qlikEvent(march(1), 'core.user.created', { id: DEV, subject: 's' }),
      qlikEvent(march(1), 'license.assignment.updated', { subject: 's', type: 'professional' }),
      change('created', 'old', -5000, 'facilitator'),
    ]);
    for (const step of steps) await tenant.record([change(...step)]);
    return tenant;
  }

  it('leaves views that a replay agrees with, in any order of arrival', async () => {
    const step = fc.tuple(
      fc.constantFrom('created', 'updated', 'deleted'),
      fc.constantFrom('old', 'new', 'third'),
      fc.constantFrom(0, 300, 600, 900, 1200),
      fc.constantFrom('consumer', 'facilitator'),
    );
    const property = fc.asyncProperty(
      fc.array(step, { minLength: 3, maxLength: 6 }),
      async (steps) => {
        const { store, name } = await tenantAfter(steps);
        const viewsTo = await store.log.head(name);
        expect(await verifyLedger(store, name, [])).toMatchObject({ viewsTo });
      },
    );
    await fc.assert(property, seeded(20));
  }, 600_000);

  it.each([
    [
      'at the same instant',
      'allow',
      [
        ['created', 'new', 0],
        ['deleted', 'old', 0],
        ['deleted', 'old', 0],
      ],
    ],
    [
      'within a second',
      'allow',
      [
        ['created', 'new', 100],
        ['deleted', 'old', 900],
      ],
    ],
    [
      'within a second, and arriving last',
      'allow',
      [
        ['deleted', 'old', 900],
        ['created', 'new', 100],
      ],
    ],
    [
      'with a last update of the old one in between',
      'allow',
      [
        ['created', 'new', 100],
        ['updated', 'old', 200, 'facilitator'],
        ['deleted', 'old', 300],
      ],
    ],
    [
      'with such an update that keeps the same role, and arriving last',
      'allow',
      [
        ['deleted', 'old', 300],
        ['updated', 'old', 200],
        ['created', 'new', 100],
      ],
    ],
    [
      'a second earlier',
      'deny',
      [
        ['created', 'new', 0],
        ['deleted', 'old', 1000],
      ],
    ],
    [
      'and is deleted too',
      'deny',
      [
        ['created', 'new', 0],
        ['deleted', 'old', 900],
        ['deleted', 'new', 500],
      ],
    ],
  ])('%s gives %s', async (_name, decision, steps) => {
    const tenant = await tenantAfter(steps);
    const question = { ...OPEN, ...asked, user: DEV, at: march(11) };
    expect(await tenant.decide(question)).toBe(decision);
    expect((await tenant.ask('why', question)).routes.map(({ role }) => role)).toEqual(
      decision === 'allow' ? ['consumer'] : [],
    );
    expect((await tenant.ask('findings')).counts.contradiction).toBeUndefined();
  });
});
