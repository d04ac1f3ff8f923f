import { CLEO_OPENS, day, event, finance } from '../support/events';
import { openLedger } from '../support/ledger';

let ledger;
beforeAll(async () => (ledger = await openLedger()));

const grant = (data) =>
  event(3, 'role.granted', { space: 'finance', user: 'cleo', roles: ['consumer'], ...data });

it.each([
  [
    'unmatched-licence',
    [event(3, 'licence.assigned', { subject: 'nobody', licence: 'analyzer' })],
    { subject: 'nobody' },
  ],
  ['member-without-licence', [grant({ user: 'bo' })], { user: 'bo' }],
  ['unknown-licence', [event(3, 'licence.assigned', { user: 'ada', licence: 'gold' })], {}],
  ['unknown-space-type', [grant({ space: 'loft', user: 'ada' })], { space: 'loft' }],
  ['unknown-role', [grant({ user: 'ada', roles: ['wizard'] })], { space: 'finance' }],
  [
    'contradiction',
    [grant(), event(3, 'role.revoked', { space: 'finance', user: 'cleo' })],
    { time: day(3), positions: [8, 9] },
  ],
])('finds %s, and nothing else', async (kind, events, details) => {
  const tenant = await ledger.tenantWith([...finance(), ...events]);
  expect(await tenant.all('findings', {}, 1)).toMatchObject([
    { kind: 'record-start', time: day(1) },
    { kind, ...details },
  ]);
});

it.each([
  ['check', CLEO_OPENS],
  ['why', CLEO_OPENS],
  ['what', { user: 'cleo', space: 'finance' }],
  ['who', { space: 'finance', action: 'app.open' }],
  ['where', { user: 'cleo', action: 'app.open' }],
])('%s says when it is about a time before the record', async (name, question) => {
  const tenant = await ledger.tenantWith(finance());
  expect(await tenant.ask(name, { ...question, at: day(0) })).toMatchObject({
    beforeRecord: true,
    recordStart: day(1),
  });
  expect(await tenant.ask(name, { ...question, at: day(1) })).not.toHaveProperty('beforeRecord');
});
