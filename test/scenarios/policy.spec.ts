import { CLEO_OPENS, day, event, finance, WIKI } from '../support/events';
import { failureOf, openLedger } from '../support/ledger';

let ledger;
beforeAll(async () => (ledger = await openLedger()));

describe('the third edition', () => {
  const tenantWith = (...more) =>
    ledger.tenantWith([
      ...finance(),
      event(1, 'policy.adopted', { edition: 'qlik-cloud-2' }),
      event(5, 'policy.adopted', { edition: 'qlik-cloud-3' }),
      event(1, 'space.created', { space: 'lab', type: 'shared', owner: 'ada' }),
      event(1, 'space.created', { space: 'lake', type: 'data', owner: 'ada' }),
      event(1, 'tenant-role.defined', { role: 'Custom', permissions: ['notes'] }),
      event(1, 'tenant-role.granted', { role: 'TenantAdmin', user: 'tess' }),
      event(1, 'tenant-role.granted', { role: 'AnalyticsAdmin', user: 'ana' }),
      event(1, 'licence.assigned', { user: 'pia', licence: 'professional' }),
      event(1, 'role.granted', { space: 'finance', user: 'pia', roles: ['contributor'] }),
      event(1, 'role.granted', { space: 'lake', user: 'pia', roles: ['datapreview'] }),
      event(1, 'role.granted', { space: 'lab', user: 'cleo', roles: ['producer'] }),
      ...more,
    ]);
  let tenant;
  beforeAll(async () => (tenant = await tenantWith()));

  test.each([
    ['tess', 'finance', 'term.link-master-item', 'deny', 'allow'],
    ['tess', 'lab', 'file.edit', 'unknown', 'deny'],
    ['tess', 'lab', 'automation.toggle', 'unknown', 'allow'],
    ['tess', 'finance', 'assistant.review-feedback', 'allow', 'deny'],
    ['tess', 'lab', 'report.administer-tasks', 'deny', 'allow'],
    ['ana', 'lab', 'report.administer-tasks', 'deny', 'deny'],
    ['ana', 'lab', 'app.change-owner', 'deny', 'allow'],
    ['cleo', 'lab', 'ml-experiment.open', 'unknown', 'deny'],
    ['ada', 'finance', 'connection.edit-properties', 'allow', 'deny'],
    ['ada', 'lake', 'connection.list', 'deny', 'unknown'],
    ['ada', 'finance', 'connection.list', 'deny', 'deny'],
    ['ada', 'finance', 'app.share-with-nonmember', 'allow', 'unknown'],
    ['pia', 'lake', 'data.view', 'deny', 'allow'],
    ['ada', 'lab', 'app.publish-from', 'allow', 'unknown'],
    ['ada', 'finance', 'app.publish-into', 'allow', 'unknown'],
  ])('for %s in %s, turns %s from %s to %s', async (user, space, action, ...decisions) => {
    const at = (n) => tenant.decide({ user, space, action, at: day(n) });
    expect([await at(4), await at(5)]).toEqual(decisions);
  });

  test('allows what needs a permission to those who have it', async () => {
    const permitted = await tenantWith(
      event(1, 'tenant-role.granted', { role: 'AuditAdmin', user: 'tess' }),
      event(1, 'user.updated', {
        user: 'ada',
        permissions: ['knowledgebases:index', 'discovery-agent:read', 'automl-deployments'],
      }),
      event(1, 'tenant-role.granted', { role: 'PrivateAnalyticsContentCreator', user: 'ada' }),
      event(1, 'user.updated', { user: 'pia', permissions: ['knowledgebases'] }),
    );
    const decide = (user, action) => permitted.decide({ user, space: 'finance', action });
    expect(await decide('tess', 'assistant.review-feedback')).toBe('allow');
    expect(await decide('ada', 'knowledge-base.index')).toBe('allow');
    expect(await decide('ada', 'knowledge-base.delete')).toBe('unknown');
    expect(await decide('ada', 'insight-feed.view')).toBe('allow');
    expect(await decide('ada', 'app.publish-into')).toBe('allow');
    expect(await decide('ada', 'ml-deployment.add-model')).toBe('unknown');
    expect(await decide('pia', 'knowledge-base.index')).toBe('unknown');
  });
});

describe('the built-in editions', () => {
  test('an edition applies from the time of its adoption', async () => {
    const tenant = await ledger.tenantWith([
      ...finance(),
      event(2, 'role.granted', { space: 'finance', user: 'cleo', roles: ['contributor'] }),
    ]);
    await tenant.record([event(5, 'policy.adopted', { edition: 'qlik-cloud-2' })]);
    const { items } = await tenant.ask('when', { ...CLEO_OPENS, action: 'sheet.add-private' });
    expect(items).toEqual([{ from: day(5), to: day(9), decision: 'allow' }]);
    expect((await tenant.ask('actions', { at: day(4) })).policy).toBe('qlik-cloud-1');
    const { cells } = await tenant.ask('policy/compare', {
      policy: 'qlik-cloud-1',
      other: 'qlik-cloud-2',
    });
    expect(cells).toContainEqual(
      expect.objectContaining({
        spaceType: 'managed',
        table: 'analyzer',
        action: 'sheet.add-private',
        role: 'contributor',
        before: 'deny',
        after: 'allow',
      }),
    );
    expect(new Set(cells.map((cell) => cell.spaceType + cell.action)).size).toBe(6);
  });

  test("an edition can be the start of a tenant's own policy", async () => {
    const tenant = await ledger.tenantWith(finance());
    const { policy } = await tenant.ask('policy');
    await tenant.record([event(3, 'policy.adopted', { policy: { ...policy, name: 'ours' } })]);
    expect(await tenant.ask('why', { ...CLEO_OPENS, at: day(5) })).toMatchObject({
      decision: 'allow',
      policy: { name: 'ours' },
    });
    expect((await tenant.ask('changes')).items.filter(({ position }) => position === 8)).toEqual(
      [],
    );
  });
});

describe("a tenant's own policy", () => {
  const wiki = (policy, ...more) =>
    ledger.tenantWith([
      event(1, 'space.created', { space: 'docs', type: 'wiki' }),
      event(1, 'role.granted', { space: 'docs', user: 'kim', roles: ['editor'] }),
      event(2, 'policy.adopted', { policy }),
      ...more,
    ]);
  const KIM = { user: 'kim', space: 'docs', at: day(5) };

  test('brings its own space types, roles, licences, actions and notes', async () => {
    const tenant = await wiki(
      WIKI,
      event(1, 'licence.assigned', { user: 'kim', licence: 'trial' }),
    );
    expect(await tenant.ask('what', KIM)).toMatchObject({
      allow: ['page.read', 'page.edit'],
      unknown: [],
    });
    expect(await tenant.ask('check', { ...KIM, action: 'page.read' })).toMatchObject({
      label: 'Read pages',
      note: WIKI.actions[0].note,
    });
    expect((await tenant.all('actions', {}, 2)).map(({ action }) => action)).toEqual([
      'page.read',
      'page.edit',
      'page.publish',
    ]);
    expect(await tenant.ask('policy/table', { spaceType: 'wiki', table: 'trial' })).toMatchObject({
      table: 'paid',
      roles: ['owner', 'reader', 'editor', 'reviewer'],
      rows: [
        { cells: ['allow', 'allow', 'allow', 'unknown'] },
        { cells: ['allow', 'deny', 'allow', 'deny'] },
        { cells: ['deny', 'deny', 'with', 'with'], combinations: ['editor+reviewer'] },
      ],
    });
  });

  test('leaves its actions unknown, not denied, before it was adopted', async () => {
    const tenant = await wiki(WIKI);
    expect(await tenant.ask('check', { ...KIM, action: 'page.read', at: day(1) })).toMatchObject({
      decision: 'unknown',
      missing: ['space-type'],
    });
  });

  test('needs no licences in a system that has none', async () => {
    const tenant = await wiki({ ...WIKI, licences: undefined, rules: WIKI.rules.slice(0, 1) });
    expect(await tenant.ask('why', { ...KIM, action: 'page.read' })).toMatchObject({
      decision: 'allow',
      licence: { source: 'not-needed' },
    });
  });

  test.each([
    ['rules[0].allow', { rules: [{ ...WIKI.rules[0], allow: ['raeder'] }] }],
    ['rules[0].action', { rules: [{ ...WIKI.rules[0], action: 'page.raed' }] }],
    ['rules[0].spaceType', { rules: [{ ...WIKI.rules[0], spaceType: 'blog' }] }],
    ['rules[0].table', { rules: [{ ...WIKI.rules[0], table: 'trial' }] }],
    ['rules[0].alow', { rules: [{ ...WIKI.rules[0], alow: [] }] }],
    ['rules[1]', { rules: [WIKI.rules[0], { ...WIKI.rules[0], table: 'guest' }] }],
    ['actions[3]', { actions: [...WIKI.actions, { name: 'page.read' }] }],
    ['licences[3]', { licences: [...WIKI.licences, { name: 'none' }] }],
    ['name', { name: 'qlik-cloud-1' }],
  ])('is refused with a fault in %s', async (field, change) => {
    const { details } = await failureOf(wiki({ ...WIKI, ...change }));
    expect(details.errors).toMatchObject([{ index: 2, field: `data.policy.${field}` }]);
  });
});
