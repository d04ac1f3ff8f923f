import { CLEO_OPENS, day, event, finance, ndjson, WIKI } from '../support/events';
import { failureOf, openLedger } from '../support/ledger';
import { whocould } from '../support/processes';
import { qlikEvent } from '../support/qlik-samples';
import { scratchFolder } from '../support/scratch';

let ledger;
beforeAll(async () => (ledger = await openLedger()));

const share = (time, type, more) =>
  event(time, type, {
    space: 'finance',
    resource: 'r1',
    user: 'cleo',
    roles: ['consumer'],
    ...more,
  });

test('a resource is found by a name that it used to have', async () => {
  const tenant = await ledger.tenantWith([
    ...finance(),
    share(12, 'share.granted', { resourceName: 'Budget' }),
    share(15, 'share.revoked', { resourceName: 'Forecast' }),
  ]);
  expect(await tenant.ask('when', { ...CLEO_OPENS, resource: 'budget' })).toMatchObject({
    resource: 'r1',
    items: [{ to: day(9) }, { from: day(12), to: day(15) }],
  });
});

test('a share counts under the policy of its time, and policies that differ on it are refused', async () => {
  const actions = [...WIKI.actions, { name: 'app.open', shareable: false }];
  const events = [...finance(), share(12, 'share.granted')];
  const adoption = (policy) => event(15, 'policy.adopted', { policy });
  const asked = { ...CLEO_OPENS, resource: 'r1' };
  const sharingPages = WIKI.actions.map((action) => ({ ...action, shareable: true }));
  const lacking = await ledger.tenantWith([
    ...events,
    adoption({ ...WIKI, actions: sharingPages }),
  ]);
  expect((await lacking.ask('when', asked)).items[1]).toMatchObject({
    from: day(12),
    decision: 'allow',
  });
  const differing = await ledger.tenantWith([...events, adoption({ ...WIKI, actions })]);
  expect((await failureOf(differing.ask('when', asked))).message).toMatch(/policies differ/);
  expect((await differing.ask('when', { ...asked, to: day(15) })).items).toHaveLength(2);
});

test('the widest questions name both the start of the record and the first snapshot', async () => {
  const tenant = await ledger.tenantWith([...finance(), event(10, 'snapshot.taken', {})]);
  const start = { recordStart: day(1) };
  const baseline = { beforeBaseline: true, baseline: day(10) };
  expect(await tenant.ask('when', CLEO_OPENS)).toMatchObject({ ...start, ...baseline });
  for (const [name, asked] of [
    ['who', { ...CLEO_OPENS, user: undefined, from: day(0), to: day(20) }],
    ['members', { space: 'finance', at: day(0) }],
    ['summary', { at: day(0) }],
  ])
    expect(await tenant.ask(name, asked)).toMatchObject({
      beforeRecord: true,
      ...start,
      ...baseline,
    });
  expect(await tenant.ask('members', { space: 'finance', at: day(11) })).not.toHaveProperty(
    'baseline',
  );
});

test("a change is not blamed on someone else's event that names its space earlier", async () => {
  const tenant = await ledger.tenantWith([
    event(10, 'space.created', { space: 's', type: 'managed' }),
    event(10, 'licence.assigned', { user: 'ann', licence: 'analyzer' }),
    event(12, 'role.granted', { space: 's', group: 'g', roles: ['consumer'] }),
  ]);
  const joining = event(11, 'group.member-added', { group: 'g', user: 'ann' });
  await tenant.record([
    event(1, 'role.granted', { space: 's', user: 'bob', roles: ['consumer'] }),
    joining,
  ]);
  expect(await tenant.all('changes', { user: 'ann' })).toMatchObject([
    { causes: [{ id: joining.id }] },
  ]);
});

test('a deny in CSV comes with what weakens it', async () => {
  const env = { WHOCOULD_DATA: scratchFolder() };
  await whocould(['import'], { env, input: ndjson(finance()) });
  const line =
    'who --space finance --action app.open --resource Budgte --at 2024-01-01 --format csv';
  const { stderr } = await whocould(line.split(' '), { env });
  expect(stderr).toMatch(/before the record[^]*No share names that resource/);
});

describe('a message in the quarantine', () => {
  const grant = { space: 'finance', user: 'cleo', roles: 'consumer' };
  const assignment = { spaceId: 'finance', type: 'user', assigneeId: 'cleo' };
  const created = (data) => qlikEvent(day(12), 'core.space.assignment.created', data);
  const row = (user) => ({ header: ['User', 'Space', 'Role'], row: [user, 'Finance', 'Viewr'] });
  const QUESTIONS = {
    cleo: ['check', { ...CLEO_OPENS, at: day(15) }],
    earlier: ['check', { ...CLEO_OPENS, at: day(11) }],
    ada: ['check', { ...CLEO_OPENS, user: 'ada', at: day(15) }],
    sales: ['check', { ...CLEO_OPENS, space: 'sales', at: day(15) }],
    who: ['who', { space: 'finance', action: 'app.open', at: day(15) }],
  };

  async function findDoubted(tenant) {
    const doubted = [];
    for (const [name, question] of Object.entries(QUESTIONS)) {
      const { caveats } = await tenant.ask(...question);
      if (caveats.some(({ kind }) => kind === 'quarantine')) doubted.push(name);
    }
    return doubted.join(' ');
  }

  test.each([
    ['a grant', event(12, 'role.granted', grant), 'cleo who'],
    ['a list of grants', [event(12, 'role.granted', grant)], 'cleo who'],
    ['a grant dated far ahead', event(99_999, 'role.granted', grant), 'cleo earlier who'],
    ['a licence', event(12, 'licence.assigned', { user: 'cleo' }), 'cleo sales who'],
    ["Qlik's grant", created(assignment), 'cleo who'],
    ["Qlik's grant to a group", created({ ...assignment, type: 'group' }), 'cleo ada who'],
    ['a row', row('CLEO MARSH; Bo Ek'), 'cleo earlier who'],
    ['an act', event(12, 'access.used', { user: 'cleo' }), ''],
    ['anything else', 'cut sho', 'cleo earlier ada sales who'],
  ])('puts %s in doubt until it is dismissed', async (_name, message, doubted) => {
    const sales = event(1, 'space.created', { space: 'sales', type: 'shared' });
    const tenant = await ledger.tenantWith([...finance(), sales]);
    expect(await findDoubted(tenant)).toBe('');
    const payload = Buffer.from(typeof message === 'string' ? message : JSON.stringify(message));
    const { rejections } = await ledger.messages.ingest([
      { payload, origin: {}, tenant: tenant.name },
    ]);
    await ledger.quarantine.add(rejections);
    expect(await findDoubted(tenant)).toBe(doubted);

    const { items } = await ledger.quarantine.list({ tenant: tenant.name }, 10);
    await ledger.quarantine.dismiss(items[0].id);
    expect(await findDoubted(tenant)).toBe('');
  });
});
