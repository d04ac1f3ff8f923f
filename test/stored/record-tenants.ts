// The tenants that hold what format 2 added. Each comes with questions whose answers do not depend on the clock.
import { company, day, event } from '../support/events';
import { eventually } from '../support/processes';
import { startReceiver } from '../support/receiver';
import { atTheEnd } from '../support/scratch';

const IN_FINANCE = { space: 'finance', action: 'app.open' };

export async function sound(request) {
  const { status, body } = await request;
  if (status >= 300) throw new Error(JSON.stringify(body));
  return body;
}

async function store(tenant, route, body, parameters) {
  const { position } = await sound(tenant.post(route, body, parameters));
  return sound(tenant.get('changes', { after: 'now', minPosition: position }));
}

const createKey = (server, fields) =>
  sound(server.request('/v1/keys', { method: 'POST', body: JSON.stringify(fields) }));

const newEvents = () => [
  ...['eve', 'fay'].map((user) => event(1, 'licence.assigned', { user, licence: 'professional' })),
  event(1, 'space.created', { space: 'crm', type: 'managed', owner: 'ben' }),
  event(2, 'role.granted', { space: 'finance', user: 'eve', roles: ['consumer'], until: day(8) }),
  event(2, 'group.member-added', { group: 'interns', user: 'fay' }),
  event(3, 'group.member-added', { group: 'audit', subgroup: 'interns', until: day(20) }),
  event(2, 'app.created', { app: 'budget', space: 'finance', owner: 'ada', name: 'Budget' }),
  event(4, 'access.used', { user: 'cleo', action: 'app.open', resource: 'budget' }),
  event(25, 'access.used', { user: 'fay', ...IN_FINANCE }),
];

async function importLists(tenant) {
  await store(tenant, 'imports', 'user,Recht\nada,Leser\nben,Leser\ncleo,Leser\neve,Leser\n', {
    list: 'crm',
    asOf: day(5),
    map: 'Recht=role',
    mapValue: 'role:Leser=consumer',
    set: 'space=crm',
    saveMapping: 'crm',
  });
  const later = { list: 'crm', asOf: day(32), mapping: 'crm' };
  await store(tenant, 'imports', 'user,Recht\nada,Leser\nben,Leser\neve,Leser\nfay,Leser\n', later);
  const mistake = 'user,space,role\neve,sales,facilitator\n';
  await store(tenant, 'imports', mistake, { asOf: day(6) });
  await store(tenant, 'retractions', '', { import: 'last', reason: 'The wrong file' });
}

/** One review is closed, with a removal that was carried out. The other is still open. */
async function review(server, tenant) {
  const start = async (name) => {
    const { id } = await sound(
      tenant.post('reviews', { name, spaces: ['finance'], due: '2099-01-01' }),
    );
    return { id, ...(await sound(tenant.get(`reviews/${id}/items`))) };
  };
  const itemOf = ({ items }, wanted) => items.find(({ user }) => user === wanted).id;
  const closed = await start('Closed');
  await sound(
    tenant.post(`reviews/${closed.id}/decisions`, [
      { item: itemOf(closed, 'cleo'), decision: 'keep' },
      { item: itemOf(closed, 'dev'), decision: 'revoke', reason: 'Moved' },
    ]),
  );
  const removal = { space: 'finance', user: 'dev' };
  await store(tenant, 'events', event(new Date().toISOString(), 'role.revoked', removal));
  await sound(tenant.post(`reviews/${closed.id}/close`, ''));
  const open = await start('Open');
  const wish = { name: 'Ada', scopes: ['review'], tenants: ['hr'], user: 'ada' };
  const { key } = await createKey(server, wish);
  return [closed.id, { id: open.id, openItem: itemOf(open, 'cleo'), key }];
}

export async function fillHr(server) {
  const tenant = server.tenant('hr');
  const { cursor } = await store(tenant, 'events', company());
  const receiver = await startReceiver();
  atTheEnd(receiver.close);
  const { secret } = await sound(tenant.post('webhooks', { url: receiver.url, direction: 'lost' }));
  await store(tenant, 'events', newEvents());
  await importLists(tenant);
  const [closedReview, openReview] = await review(server, tenant);
  await eventually(async () =>
    expect((await sound(tenant.get('webhooks'))).items).toMatchObject([{ backlog: 0 }]),
  );
  const revoked = await createKey(server, { name: 'Revoked', scopes: ['read'], tenants: ['hr'] });
  await sound(server.request(`/v1/keys/${revoked.id}/revoke`, { method: 'POST' }));

  const pack = { ...IN_FINANCE, user: 'fay', at: day(10) };
  const questions = [
    ['why', pack],
    ['why', { ...IN_FINANCE, user: 'eve', at: day(10) }],
    ['when', { ...IN_FINANCE, user: 'fay' }],
    ['check', { user: 'cleo', space: 'crm', action: 'app.open', at: day(20) }],
    ['who', { space: 'crm', action: 'app.open', from: day(1), to: day(40) }],
    ['who', { space: 'crm', action: 'app.open', at: day(20), limit: 3 }],
    ['who', { ...IN_FINANCE, resource: 'budget', at: day(5) }],
    ['what', { user: 'eve', space: 'sales', at: day(7) }],
    ['changes', { after: cursor, action: 'app.open', limit: 8 }],
    ['usage', {}],
    ['apps', { at: day(5) }],
    ['findings', { at: day(40) }],
    ['imports', {}],
    ['mappings', {}],
    ['webhooks', {}],
    [`reviews/${closedReview}/items`, {}],
    [`reviews/${openReview.id}/items`, {}],
    ['checkpoint', {}],
  ];
  return {
    tenant,
    pack,
    closedReview,
    questions: questions.map((each) => ['hr', ...each]),
    refused: [
      { path: tenant.path('check', pack), key: revoked.key, status: 401 },
      { path: tenant.path('check', pack), key: openReview.key, status: 403 },
    ],
    notes: { webhookSecret: secret, review: openReview },
  };
}

export async function fillErased(server) {
  const tenant = server.tenant('erased');
  const { cursor } = await store(tenant, 'events', company());
  await sound(tenant.get('checkpoint'));
  await store(tenant, 'erasures', { user: 'cleo', reason: 'Request 114' });
  const asked = { ...IN_FINANCE, at: day(5) };
  const { items } = await sound(tenant.get('who', asked));
  const pack = { ...asked, user: items.find(({ user }) => user.startsWith('erased-')).user };
  const questions = [
    ['who', asked],
    ['why', pack],
    ['changes', { action: 'app.open', limit: 8 }],
    ['checkpoint', {}],
  ];
  return {
    tenant,
    pack,
    questions: questions.map((each) => ['erased', ...each]),
    refused: [{ path: tenant.path('changes', { after: cursor }), status: 410 }],
  };
}
