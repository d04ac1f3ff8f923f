let serial = 0;

/** Midnight on a day of January 2025, or later for a larger number. */
export const day = (n) => new Date(Date.UTC(2025, 0, n)).toISOString();

export function event(time, type, data, more = {}) {
  const when = typeof time === 'number' ? day(time) : time;
  return {
    specversion: '1.0',
    id: `e${++serial}`,
    source: 'test',
    type,
    time: when,
    data,
    ...more,
  };
}

/** Cleo can view Finance from the 2nd to the 9th. Ada owns it. */
export const finance = () => [
  event(1, 'user.created', { user: 'ada', name: 'Ada Brandt', email: 'ada@example.com' }),
  event(1, 'user.created', { user: 'cleo', name: 'Cleo Marsh', email: 'cleo@example.com' }),
  event(1, 'licence.assigned', { user: 'ada', licence: 'professional' }),
  event(1, 'licence.assigned', { user: 'cleo', licence: 'analyzer' }),
  event(1, 'space.created', { space: 'finance', type: 'managed', owner: 'ada', name: 'Finance' }),
  event(
    2,
    'role.granted',
    { space: 'finance', user: 'cleo', roles: ['consumer'] },
    { userid: 'ada' },
  ),
  event(9, 'role.revoked', { space: 'finance', user: 'cleo' }, { userid: 'ada' }),
];

export const CLEO_OPENS = { user: 'cleo', space: 'finance', action: 'app.open' };

export const ndjson = (events) => events.map((each) => `${JSON.stringify(each)}\n`).join('');

/** A system that is not Qlik. */
export const WIKI = {
  name: 'wiki-1',
  spaceTypes: [{ name: 'wiki', roles: ['reader', 'editor', 'reviewer'] }],
  licences: [{ name: 'paid' }, { name: 'trial', table: 'paid' }, { name: 'guest' }],
  adminRoles: ['SiteAdmin'],
  actions: [
    { name: 'page.read', label: 'Read pages', note: 'Locked pages take a password too.' },
    { name: 'page.edit', label: 'Edit pages' },
    { name: 'page.publish', requiresAny: ['publishing'] },
  ],
  rules: [
    {
      spaceType: 'wiki',
      action: 'page.read',
      allow: ['owner', 'reader', 'editor'],
      unknown: ['reviewer'],
    },
    { spaceType: 'wiki', table: 'paid', action: 'page.edit', allow: ['owner', 'editor'] },
    { spaceType: 'wiki', table: 'paid', action: 'page.publish', allow: ['editor+reviewer'] },
    { spaceType: 'wiki', table: 'admin', action: 'page.read', allow: ['SiteAdmin'] },
  ],
};

const person = (user, name, licence = 'professional') => [
  event(1, 'user.created', { user, name, email: `${user}@example.com` }),
  ...(licence ? [event(1, 'licence.assigned', { user, licence })] : []),
];

/** Ada owns Finance, and Ben owns Sales. Cleo can view Finance directly and as an auditor. Root is an admin. */
export const company = () => [
  ...person('ada', 'Ada Brandt'),
  ...person('ben', 'Ben Okafor'),
  ...person('cleo', 'Cleo Marsh', 'analyzer'),
  ...person('dev', 'Dev Raman', null),
  ...person('root', 'Rut Olsen'),
  event(1, 'tenant-role.granted', { role: 'TenantAdmin', user: 'root' }),
  event(1, 'space.created', { space: 'finance', type: 'managed', owner: 'ada', name: 'Finance' }),
  event(1, 'space.created', { space: 'sales', type: 'managed', owner: 'ben', name: 'Sales' }),
  event(1, 'group.updated', { group: 'audit', name: 'Auditors' }),
  event(2, 'role.granted', { space: 'finance', user: 'cleo', roles: ['consumer'] }),
  event(2, 'role.granted', { space: 'finance', group: 'audit', roles: ['consumer'] }),
  event(3, 'group.member-added', { group: 'audit', user: 'cleo' }),
  event(2, 'role.granted', { space: 'finance', user: 'dev', roles: ['contributor'] }),
  event(2, 'role.granted', { space: 'sales', group: 'everyone', roles: ['basicconsumer'] }),
  event(2, 'share.granted', {
    space: 'finance',
    resource: 'budget',
    user: 'ben',
    roles: ['consumer'],
  }),
];
