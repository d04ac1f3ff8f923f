// A large invented Qlik tenant on loopback. Every row is made from its index, so the tenant takes no memory.
import { once } from 'node:events';
import { createServer } from 'node:http';

const DAY_MS = 86_400_000;
const SHEET_VIEW = 'com.qlik.v1.analytics.analytics-app-client.sheet-view.opened';
const ASSIGNMENTS_PER_SPACE = 10;
const APPS_PER_SPACE = 3;
const tenantId = 'bench-tenant';

const idOf = (kind, n) => kind + n.toString(16).padStart(23, '0');
const links = (path) => ({ self: { href: `https://tenant.example.com/api/v1/${path}` } });
const stamps = { createdAt: '2026-01-12T09:00:00.000Z', lastUpdatedAt: '2026-01-12T09:00:00.000Z' };

export async function startLargeTenant({ users, spaces, viewsPerDay, days }) {
  const groups = users / 100;
  const end = Date.now();
  const start = end - days * DAY_MS;
  const stepMs = DAY_MS / viewsPerDay;
  const admin = { id: idOf('r', 0), name: 'TenantAdmin', type: 'default', level: 'admin' };
  const memberOf = (space, n) => (space * (ASSIGNMENTS_PER_SPACE - 1) + n) % users;

  const user = (n) => ({
    id: idOf('a', n),
    name: `User ${n}`,
    email: `user${n}@example.com`,
    subject: `idp\\user${n}`,
    status: 'active',
    tenantId,
    assignedRoles: n === 0 ? [admin] : [],
    assignedGroups: [
      { id: idOf('b', n % groups), name: `Group ${n % groups}`, providerType: 'idp' },
    ],
    assignedScopes: [],
    links: links(`users/${idOf('a', n)}`),
    ...stamps,
  });
  const assignment = (space) => (n) => ({
    id: idOf('d', space * ASSIGNMENTS_PER_SPACE + n),
    spaceId: idOf('c', space),
    ...(n === 0
      ? { type: 'group', assigneeId: idOf('b', space % groups) }
      : { type: 'user', assigneeId: idOf('a', memberOf(space, n)) }),
    roles: [n === 1 ? 'facilitator' : 'consumer'],
    tenantId,
    links: links(`spaces/${idOf('c', space)}/assignments`),
    ...stamps,
  });
  /** Each space's members view one of its apps, so a day's views come to about one act for each member. */
  const view = (n) => {
    const space = n % spaces;
    return {
      id: idOf('e', n),
      eventId: `view-${n}`,
      eventType: SHEET_VIEW,
      eventTime: new Date(start + n * stepMs).toISOString(),
      source: 'com.qlik/analytics',
      tenantId,
      userId: idOf(
        'a',
        memberOf(space, 1 + (Math.floor(n / spaces) % (ASSIGNMENTS_PER_SPACE - 1))),
      ),
      data: {
        appId: idOf('f', space * APPS_PER_SPACE),
        sheetId: `sheet-${n % 7}`,
        sheetState: 'analysis',
        sheetTitle: 'Margins',
      },
    };
  };

  /** The number of rows at an address, and the function that makes one. */
  function listAt(path, query) {
    const [, space, kind] = /^\/spaces\/c(\w+)\/(\w+)$/.exec(path) ?? [];
    if (kind)
      return [kind === 'shares' ? 0 : ASSIGNMENTS_PER_SPACE, assignment(parseInt(space, 16))];
    if (path === '/audits') {
      const [from, to] = query
        .get('eventTime')
        .split('/')
        .map((time) =>
          Math.ceil((Math.max(start, Math.min(end, Date.parse(time))) - start) / stepMs),
        );
      return [to - from, (n) => view(from + n)];
    }
    return {
      '/audits/types': [1, () => SHEET_VIEW],
      '/users': [users, user],
      '/groups': [
        query.has('systemGroups') ? 0 : groups,
        (n) => ({ id: idOf('b', n), name: `Group ${n}`, status: 'active', tenantId }),
      ],
      '/roles': [1, () => ({ ...admin, tenantId, assignedScopes: [] })],
      '/licenses/assignments': [
        users,
        (n) => ({ subject: `idp\\user${n}`, type: n % 5 === 0 ? 'professional' : 'analyzer' }),
      ],
      '/spaces': [
        spaces,
        (n) => ({
          id: idOf('c', n),
          name: `Space ${n}`,
          type: 'managed',
          ownerId: idOf('a', n),
          tenantId,
        }),
      ],
      '/items': [
        spaces * APPS_PER_SPACE,
        (n) => ({
          resourceId: idOf('f', n),
          resourceType: 'app',
          name: `App ${n}`,
          spaceId: idOf('c', Math.floor(n / APPS_PER_SPACE)),
          ownerId: idOf('a', n),
          resourceAttributes: { hasSectionAccess: n % 10 === 0 },
        }),
      ],
    }[path];
  }

  function answer(url) {
    const path = url.pathname.replace('/api/v1', '');
    if (path === '/users/me') return user(0);
    if (path === '/licenses/settings') return {};
    if (path === '/licenses/overview') return { allotments: [] };
    const [count, row] = listAt(path, url.searchParams);
    const first = Number(url.searchParams.get('next') ?? 0);
    const data = Array.from({ length: Math.min(100, count - first) }, (_, n) => row(first + n));
    url.searchParams.set('next', first + 100);
    return { data, links: first + 100 < count ? { next: { href: url.href } } : {} };
  }

  const requests = { lists: 0, audits: 0 };
  const server = createServer((request, response) => {
    requests[request.url.includes('/audits') ? 'audits' : 'lists']++;
    response.end(JSON.stringify(answer(new URL(request.url, 'http://127.0.0.1'))));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    requests,
    stop: () => server.close().closeAllConnections(),
  };
}
