// What a real tenant can do that the month of the samples does not.
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { assembleLists, QlikSnapshotService } from '@whocould/qlik';
import { failureOf } from '../support/ledger';
import { eventually } from '../support/processes';
import { ADA, BEN, CLEO, FINANCE, march, qlikEvent, sample } from '../support/qlik-samples';
import { BUDGET, CLIENT } from '../support/qlik-stand-in';
import { audit, EVENTS_ONLY, setUpSync } from '../support/qlik-sync';

const OPEN = { space: FINANCE, action: 'app.open' };
const SHEET_VIEW = 'v1.analytics.analytics-app-client.sheet-view.opened';
const kindsOf = ({ caveats }) => caveats.map(({ kind }) => kind);
const failing =
  (ending, status) =>
  ({ pathname }) =>
    pathname.endsWith(ending) ? [status, {}] : undefined;
const userOf = (qlik, id) => qlik.lists['/users'].find((user) => user.id === id);
const allotment = (name, units, unitsUsed = 0) => ({
  name,
  usageClass: 'assigned',
  units,
  unitsUsed,
});

describe('someone whose seat is freed', () => {
  async function freeSeat(prepare) {
    const { qlik, run, tenant } = await setUpSync();
    prepare(qlik);
    const first = await run(march(1));
    qlik.audits.push(
      audit(march(2), 'license.assignment.deleted', { subject: userOf(qlik, CLEO).subject }),
    );
    await run(march(3), EVENTS_ONLY);
    return { first, tenant, why: await tenant.ask('why', { ...OPEN, user: CLEO }) };
  }

  it.each([
    ['Analyzer Capacity', [allotment('analyzer_time', 1000)], {}, 'analyzer-capacity'],
    ['a capacity plan', [allotment('fullUser', 10)], {}, 'full-user'],
    [
      'seats that assign themselves',
      [allotment('analyzer', 5, 4)],
      { autoAssignAnalyzer: true },
      'analyzer',
    ],
    ['no such seat left', [allotment('analyzer', 5, 5)], { autoAssignAnalyzer: true }, 'none'],
  ])('in a tenant with %s', async (_plan, allotments, licenceSettings, name) => {
    const { why } = await freeSeat((qlik) => Object.assign(qlik, { allotments, licenceSettings }));
    expect(why).toMatchObject({
      decision: name === 'none' ? 'deny' : 'allow',
      licence: { name },
      caveats: [],
    });
  });

  it('is denied with a caveat where the settings cannot be read', async () => {
    const { first, tenant, why } = await freeSeat(
      (qlik) => (qlik.interfere = failing('/licenses/settings', 403)),
    );
    expect(first.snapshot.warnings).toEqual([
      expect.stringContaining('licence settings could not be read'),
    ]);
    expect([why.decision, kindsOf(why)]).toEqual(['deny', ['freed-seat']]);
    expect(kindsOf(await tenant.ask('who', OPEN))).toContain('freed-seat');
    expect(kindsOf(await tenant.ask('check', { ...OPEN, user: BEN }))).toEqual([]);
  });
});

describe("a user's update", () => {
  it.each([null, 'null'])('that sets the last role to %j removes it', async (newValue) => {
    const { qlik, run, tenant } = await setUpSync();
    userOf(qlik, CLEO).assignedRoles = userOf(qlik, ADA).assignedRoles;
    await run(march(1));
    const question = { user: CLEO, space: FINANCE, action: 'space.delete' };
    expect(await tenant.decide(question)).toBe('allow');
    qlik.audits.push(
      audit(march(2), 'core.user.updated', {
        id: CLEO,
        _updates: [{ path: '/assignedRoles', newValue }],
      }),
    );
    await run(march(3), EVENTS_ONLY);
    expect(await tenant.decide(question)).toBe('deny');
  });

  const groupsOf = async (tenant, user) =>
    (await tenant.ask('holdings', { user })).groups.filter(({ to }) => to === null).length;

  it('that sets the last group to null removes it', async () => {
    const { qlik, run, tenant } = await setUpSync();
    userOf(qlik, CLEO).assignedGroups = [qlik.lists['/groups'][0]];
    await run(march(1));
    expect(await groupsOf(tenant, CLEO)).toBe(1);
    await tenant.record(
      qlikEvent(march(1, 7), 'core.user.updated', {
        id: CLEO,
        assignedGroups: null,
        _updates: [{ path: '/assignedGroups', newValue: null }],
      }),
    );
    expect(await groupsOf(tenant, CLEO)).toBe(0);
  });

  it.each([{ groups: ['Finance'] }, { _updates: [{ path: '/groups', newValue: ['Finance'] }] }])(
    'that only names groups is a doubt, until the sync has asked for them: %j',
    async (fields) => {
      const { qlik, run, tenant } = await setUpSync();
      userOf(qlik, CLEO).assignedGroups = [];
      await run(march(1));
      await tenant.record(qlikEvent(march(1, 7), 'core.user.updated', { id: CLEO, ...fields }));
      const question = { ...OPEN, user: CLEO, at: march(2) };
      expect(kindsOf(await tenant.ask('check', question))).toEqual(['doubted-groups']);
      expect(kindsOf(await tenant.ask('check', { ...question, user: BEN }))).toEqual([]);
      expect((await tenant.ask('findings', { at: march(2) })).counts['doubted-groups']).toBe(1);

      userOf(qlik, CLEO).assignedGroups = [qlik.lists['/groups'][0]];
      await run(march(1, 8), EVENTS_ONLY);
      expect(await groupsOf(tenant, CLEO)).toBe(1);
      expect(kindsOf(await tenant.ask('check', question))).toEqual([]);
    },
  );
});

it('does not lose a user who is renamed between two pages', async () => {
  const { qlik, run } = await setUpSync();
  const ada = userOf(qlik, ADA);
  for (const n of [1, 2, 3, 4])
    qlik.lists['/users'].push({ ...ada, id: `z${n}`, subject: `z${n}`, name: `Zed ${n}` });
  await run(march(1));
  qlik.interfere = ({ pathname, searchParams }) => {
    if (pathname.endsWith('/users') && searchParams.has('next')) userOf(qlik, 'z4').name = 'Aaron';
  };
  expect((await run(march(2))).snapshot.changes).toEqual([
    { type: 'user.updated', data: { user: 'z4', name: 'Aaron' } },
  ]);
});

describe('saved lists', () => {
  let ledger;
  beforeAll(async () => ({ ledger } = await setUpSync()));
  const apply = (tenant, files, hour, options = {}) =>
    tenant.app
      .get(QlikSnapshotService)
      .apply(
        tenant.name,
        assembleLists(Object.entries(files).map(([name, content]) => ({ name, content }))),
        { asOf: Date.parse(march(1, hour)), ...options },
      );
  const space = sample('rest-0301-spaces').data[0];
  const assignments = sample('rest-0301-space-assignments').data;
  const licences = sample('rest-0301-license-assignments').data;
  const spaces = [space, { ...space, id: 'b' }, { ...space, id: 'c', type: 'shared' }];

  it.each([
    ['spaces by type', spaces, ({ type }) => type === space.type],
    [
      'spaces by name',
      [space, { ...space, id: 'b' }, { ...space, id: 'c', name: 'Ops' }],
      ({ name }) => name !== 'Ops',
    ],
    [
      'assignments by type',
      [...assignments, { ...assignments[0], type: 'user', assigneeId: BEN }],
      ({ type }) => type === 'group',
    ],
    ['licences by type', licences, ({ type }) => type === 'professional'],
  ])(
    'hold back what a filter of %s would explain, until confirmed',
    async (_filter, all, isKept) => {
      const tenant = ledger.tenant();
      await apply(tenant, { all }, 1);
      const part = all.filter(isKept);
      const heldBack = all.length - part.length;
      expect(await apply(tenant, { part }, 2)).toMatchObject({
        differences: 0,
        heldBack,
        warnings: expect.arrayContaining([expect.stringContaining('saved with a filter')]),
      });
      expect(await apply(tenant, { part }, 3, { confirmRemovals: true })).toMatchObject({
        differences: heldBack,
      });
    },
  );

  it('take the space of an empty list from its name', async () => {
    const tenant = ledger.tenant();
    await apply(tenant, { shares: sample('rest-0301-space-shares').data }, 1);
    const confirmed = { confirmRemovals: true };
    expect(await apply(tenant, { 'empty.json': [] }, 2, confirmed)).toMatchObject({
      differences: 0,
      warnings: expect.arrayContaining([expect.stringContaining('shares-SPACE.json')]),
    });
    const { changes } = await apply(tenant, { [`saved/shares-${FINANCE}.json`]: [] }, 3, confirmed);
    expect(changes).toMatchObject([
      { type: 'share.revoked', data: { space: FINANCE, resource: BUDGET } },
    ]);
  });

  it('and events of a second Qlik tenant are refused, by every route', async () => {
    const event = { ...sample('event-01'), time: march(1) };
    const foreign = { ...event, id: 'foreign', tenantid: 'other' };
    const byEvents = ledger.tenant();
    const byLists = ledger.tenant();
    await byEvents.importFile(JSON.stringify(event));
    await apply(byLists, { spaces }, 1);
    for (const tenant of [byEvents, byLists]) {
      const head = await tenant.store.log.head(tenant.name);
      for (const attempt of [
        () => tenant.importFile(JSON.stringify(foreign)),
        () => tenant.append(foreign),
        () => apply(tenant, { spaces: [{ ...space, tenantId: 'other' }] }, 2),
      ])
        expect((await failureOf(attempt())).message).toContain(
          'Give each Qlik tenant a tenant of its own',
        );
      expect(await tenant.store.log.head(tenant.name)).toBe(head);
    }
    const { name } = ledger.tenant();
    const messages = [event, foreign].map((each) => ({
      tenant: name,
      origin: { via: 'sync' },
      payload: Buffer.from(JSON.stringify(each)),
    }));
    expect(await ledger.messages.ingest(messages)).toMatchObject({ accepted: 1, rejections: [{}] });

    const request = { target: { import: 'last' }, reason: 'The wrong tenant' };
    await ledger.ingestor.retract(
      byEvents.name,
      request,
      await ledger.ingestor.planRetraction(byEvents.name, request),
    );
    expect(await byEvents.append(foreign)).toMatchObject({ accepted: 1 });
  });
});

describe('the edition', () => {
  it('is the newest from the first baseline on', async () => {
    const { run, tenant } = await setUpSync();
    await run(march(1));
    const policyAt = async (at) =>
      (await tenant.ask('why', { ...OPEN, user: BEN, at })).policy.name;
    expect([await policyAt(march(1, 5)), await policyAt(march(1))]).toEqual([
      'qlik-cloud-1',
      'qlik-cloud-3',
    ]);
    expect((await tenant.ask('findings')).notes.join()).not.toContain('older edition');
  });

  it('stays the default if the first sync is told so, and doctor says that it is old', async () => {
    const { run, tenant } = await setUpSync();
    await run(march(1), { snapshot: true }, { qlikEdition: 'none' });
    await run(march(2));
    expect((await tenant.ask('findings')).notes).toContainEqual(
      expect.stringContaining('on qlik-cloud-1, an older edition'),
    );
  });
});

describe('a sync', () => {
  const disable = (time) => audit(time, 'core.user.updated', { id: CLEO, status: 'disabled' });
  const staleFindings = (tenant) => tenant.all('findings', { finding: 'stale-sync' });

  it('reads events though a list fails, and says so until it recovers', async () => {
    const { qlik, run, tenant } = await setUpSync();
    await run(march(1));
    qlik.audits.push(disable(march(2)));
    qlik.interfere = failing('/groups', 400);
    expect((await failureOf(run(march(3)))).result).toMatchObject({
      accepted: 1,
      failed: ['snapshot'],
    });
    const check = await tenant.ask('check', { ...OPEN, user: CLEO });
    expect([check.decision, kindsOf(check)]).toEqual(['deny', ['stale-sync']]);
    expect(await staleFindings(tenant)).toMatchObject([
      { message: expect.stringContaining('400 to /api/v1/groups') },
    ]);
    qlik.interfere = () => undefined;
    await run(march(3));
    expect(await staleFindings(tenant)).toEqual([]);
  });

  it('takes its snapshot though the events fail', async () => {
    const { qlik, run, tenant } = await setUpSync();
    await run(march(1));
    userOf(qlik, CLEO).status = 'disabled';
    qlik.interfere = failing('/audits', 400);
    expect((await failureOf(run(march(2)))).result.snapshot.differences).toBe(1);
    expect(await tenant.decide({ ...OPEN, user: CLEO })).toBe('deny');
  });

  it('that has stopped is a caveat on the time since', async () => {
    const { run, tenant, world } = await setUpSync();
    await run(march(1));
    await run(march(2));
    world.now = march(2, 9);
    expect(kindsOf(await tenant.ask('check', { ...OPEN, user: BEN }))).toEqual(['stale-sync']);
    expect(kindsOf(await tenant.ask('check', { ...OPEN, user: BEN, at: march(1, 9) }))).toEqual([]);
  });

  it('keeps reading events while a list is slow', async () => {
    const { qlik, run, tenant, world } = await setUpSync();
    await run(march(1));
    qlik.audits.push(disable(march(2)));
    let release;
    const released = new Promise((resolve) => (release = resolve));
    qlik.interfere = ({ pathname }) => (pathname.endsWith('/roles') ? released : undefined);
    const running = run(march(3), { snapshot: true }, { qlikPollSeconds: '1' });
    await eventually(async () =>
      expect(await tenant.decide({ ...OPEN, user: CLEO, at: world.now })).toBe('deny'),
    );
    release();
    await running;
  });

  it('stores the baseline before it reads an event, and then compares it with them', async () => {
    const { qlik, run, tenant, progress } = await setUpSync();
    const grant = {
      id: 'a',
      type: 'user',
      spaceId: FINANCE,
      assigneeId: CLEO,
      roles: ['facilitator'],
    };
    qlik.audits.push(audit('2026-02-01T00:00:00Z', 'core.space.assignment.created', grant));
    qlik.lists[`/spaces/${FINANCE}/assignments`] = [];
    const heads = [];
    qlik.interfere = async ({ pathname }) =>
      void (pathname.includes('/audits') && heads.push(await tenant.store.log.head(tenant.name)));
    await run(march(1));
    expect(heads[0]).toBeGreaterThan(20);
    expect(
      await tenant.all('when', { user: CLEO, space: FINANCE, action: 'app.delete' }),
    ).not.toContainEqual(expect.objectContaining({ to: null }));
    expect(progress.join()).toMatch(/lists: \d+ rows.*Comparing.*events: at 2026/);
  });

  it('asks only for the types that it needs, and resumes a busy day where it failed', async () => {
    const { qlik, run, tenant } = await setUpSync();
    await run(march(1));
    const start = Date.parse(march(2));
    for (let n = 0; n < 2500; n++) {
      const time = new Date(start + n * 10_000).toISOString();
      qlik.audits.push(
        audit(time, SHEET_VIEW, { appId: BUDGET }, `u${n % 5}`),
        audit(time, 'v1.automation.run', {}),
      );
    }
    qlik.pageSize = 100;
    qlik.interfere = ({ searchParams }) =>
      searchParams.get('next') === '2100' ? [400, {}] : undefined;
    expect((await failureOf(run(march(3), EVENTS_ONLY))).result).toMatchObject({
      accepted: 5,
      failed: ['usage'],
    });
    qlik.interfere = () => undefined;
    qlik.requests.length = 0;
    await run(march(3), EVENTS_ONLY);
    const asked = qlik.requests.filter(({ pathname }) => pathname.endsWith('/audits'));
    expect(asked.map(({ searchParams }) => searchParams.get('eventType'))).toEqual(
      Array(6).fill(`com.qlik.${SHEET_VIEW}`),
    );
    expect(await tenant.all('usage')).toHaveLength(5);
  });

  it('keeps the order of two types of event within one second', async () => {
    const { qlik, run, tenant } = await setUpSync();
    await run(march(1));
    const grant = {
      id: 'a',
      type: 'user',
      spaceId: FINANCE,
      assigneeId: CLEO,
      roles: ['facilitator'],
    };
    const [created, deleted] = ['created', 'deleted'].map(
      (verb) => (time) => audit(time, `core.space.assignment.${verb}`, grant),
    );
    qlik.audits.push(created(march(2)), deleted(march(2)), deleted(march(3)), created(march(3)));
    await run(march(4), EVENTS_ONLY);
    expect(
      await tenant.all('when', { user: CLEO, space: FINANCE, action: 'app.delete' }),
    ).toMatchObject([{ from: march(3), to: null }]);
  });

  it('loses nothing if Qlik lists no types and ignores the order asked for', async () => {
    const { qlik, run } = await setUpSync();
    const start = Date.parse('2026-02-01T00:00:00Z');
    for (let n = 0; n < 1200; n++)
      qlik.audits.push(
        audit(new Date(start + n * 1000).toISOString(), 'core.user.deleted', { id: `u${n}` }),
      );
    qlik.pageSize = 100;
    qlik.interfere = (url) => (url.searchParams.delete('sort'), failing('/audits/types', 404)(url));
    expect(await run(march(1), EVENTS_ONLY)).toMatchObject({ accepted: 1200 });
  });

  it('streams an archived day of over 128 MiB, and resumes the archive after a failure', async () => {
    const { qlik, run, tenant } = await setUpSync();
    const filler = `${JSON.stringify(audit(march(2), 'v1.automation.run', { text: 'x'.repeat(2 ** 20) }))},`;
    const large = () =>
      Readable.from([
        '{"data":[',
        ...Array(130).fill(filler),
        JSON.stringify(disable(march(2))),
        ']}',
      ]);
    qlik.audits.push(audit(march(4), 'core.user.deleted', { id: BEN }));
    qlik.interfere = ({ searchParams }) =>
      ({
        '2026-03-02': [200, large()],
        '2026-03-04': [200, Readable.from(['{"data":[{"eventId"'])],
      })[searchParams.get('date')];
    const now = '2026-06-05T00:00:00Z';
    const failure = await failureOf(run(now, { snapshot: false, since: Date.parse(march(1)) }));
    expect(failure).toMatchObject({
      message: expect.stringContaining('cut short'),
      result: { accepted: 1, ignored: 130 },
    });
    expect(await staleFindings(tenant)).toHaveLength(1);
    qlik.interfere = () => undefined;
    qlik.requests.length = 0;
    expect(await run(now, EVENTS_ONLY)).toMatchObject({ accepted: 1 });
    expect(qlik.requests.find(({ searchParams }) => searchParams.has('date')).search).toBe(
      '?date=2026-03-04',
    );
    expect(await staleFindings(tenant)).toEqual([]);
  });

  it('takes a page without data as empty, and ignores purges', async () => {
    const { qlik, run, tenant } = await setUpSync();
    qlik.interfere = ({ pathname }) =>
      /(shares|audits)$/.test(pathname) ? [200, { links: {} }] : undefined;
    expect((await run(march(1))).snapshot).toMatchObject({ isBaseline: true, warnings: [] });
    const purges = [
      'core.user',
      'core.group',
      'core.space',
      'v1.space',
      'core.role-setting',
      'v1.licenses',
    ];
    const events = purges.map((kind) => qlikEvent(march(1), `${kind}.purged`, { purgeId: 'p' }));
    expect(await tenant.append(events)).toMatchObject({ ignored: 6, quarantined: 0 });
  });

  it.each([
    ['role', undefined, { me: CLEO }, /lacks the role TenantAdmin/],
    [
      'scope',
      { qlikClientId: CLIENT.client_id, qlikClientSecret: CLIENT.client_secret },
      { scope: 'user_default' },
      /lacks the scope admin_classic. Its scopes are: user_default/,
    ],
  ])(
    'takes no baseline with a credential that lacks a %s',
    async (_lack, flags, weakness, message) => {
      const { qlik, run, tenant } = await setUpSync(flags);
      Object.assign(qlik, weakness);
      expect((await failureOf(run(march(1)))).message).toMatch(message);
      expect(await tenant.store.log.head(tenant.name)).toBe(0);
    },
  );

  it('makes a few requests at once', async () => {
    const { qlik, run } = await setUpSync();
    const [space] = qlik.lists['/spaces'];
    for (let n = 0; n < 12; n++) qlik.lists['/spaces'].push({ ...space, id: `s${n}` });
    qlik.interfere = ({ pathname }) => (pathname.includes('/spaces/') ? sleep(30) : undefined);
    await run(march(1));
    expect(qlik.mostAtOnce).toBe(4);
  });
});
