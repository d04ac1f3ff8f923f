import { CLEO_OPENS, day, event, finance, WIKI } from '../support/events';
import { failureOf, openLedger } from '../support/ledger';

let ledger;
beforeAll(async () => (ledger = await openLedger()));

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
