import { CLEO_OPENS, day, event, finance, ndjson, WIKI } from '../support/events';
import { failureOf, openLedger } from '../support/ledger';
import { whocould } from '../support/processes';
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
