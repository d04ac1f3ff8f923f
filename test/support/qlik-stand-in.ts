// `npm run typecheck` holds this file to Qlik's own types.
import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import type {
  ArchiveDay,
  ListItem,
  ListPage,
  ListPath,
  QlikRecords,
} from '../../libs/qlik/src/sync/qlik-api';
import { ADA, FINANCE, QLIK_TENANT, sample } from './qlik-samples';
import { atTheEnd } from './scratch';

export const API_KEY = 'qlik-api-key-for-tests';
export const CLIENT = { client_id: 'client', client_secret: 'qlik-client-secret' };
export const BUDGET: string = sample('rest-0301-space-shares').data[0].resourceId;
const RETENTION_MS = 90 * 86_400_000;

type Answer = [status: number, body: unknown, headers?: Record<string, string>];
type Allotments = QlikRecords['/licenses/overview']['allotments'];

export function appItem(
  resourceId: string,
  name: string,
  spaceId: string | undefined,
  hasSectionAccess = false,
): ListItem<'/items'> {
  const time = '2026-01-12T09:00:00Z';
  return {
    id: `item-${resourceId}`,
    resourceId,
    resourceType: 'app',
    name,
    spaceId,
    ownerId: ADA,
    tenantId: QLIK_TENANT,
    resourceAttributes: { hasSectionAccess },
    resourceCustomAttributes: null,
    createdAt: time,
    updatedAt: time,
    resourceCreatedAt: time,
    resourceUpdatedAt: time,
    actions: [],
    collectionIds: [],
    isFavorited: false,
    links: {},
    meta: { actions: [], collections: [], tags: [], isFavorited: false },
  };
}

export function listsOf(date: string) {
  const list = <Path extends ListPath>(name: string): ListItem<Path>[] =>
    sample(`rest-${date}-${name}.json`).data;
  return {
    '/users': list<'/users'>('users'),
    '/groups': list<'/groups'>('groups'),
    '/groups system': list<'/groups'>('groups-system'),
    '/roles': list<'/roles'>('roles'),
    '/licenses/assignments': list<'/licenses/assignments'>('license-assignments'),
    '/spaces': list<'/spaces'>('spaces'),
    [`/spaces/${FINANCE}/assignments`]: list<'/spaces/{id}/assignments'>('space-assignments'),
    [`/spaces/${FINANCE}/shares`]: list<'/spaces/{id}/shares'>('space-shares'),
    '/items': [appItem(BUDGET, 'Budget 2026', FINANCE)],
  };
}

function overviewWith(allotments: Allotments): QlikRecords['/licenses/overview'] {
  return {
    allotments,
    licenseKey: 'key',
    licenseNumber: '1',
    secondaryNumber: '1',
    origin: 'Internal',
    parameters: [],
    product: 'Qlik Sense Enterprise SaaS',
    status: 'Ok',
    trial: false,
    updated: '2026-01-01T00:00:00Z',
    valid: '2026-01-01/2027-01-01',
    version: '1',
  };
}

/** A loopback server that follows Qlik's documented paging, sorting, filters, authentication and retention. */
export async function startQlik(clock: () => number) {
  const qlik = {
    url: '',
    lists: listsOf('0301'),
    /** Oldest first. */
    audits: [] as ListItem<'/audits'>[],
    allotments: [
      { name: 'professional', usageClass: 'assigned', units: 5, unitsUsed: 2 },
    ] as Allotments,
    licenceSettings: {} as QlikRecords['/licenses/settings'],
    /** The user whom the credential stands for. */
    me: ADA,
    scope: 'user_default admin_classic',
    pageSize: 3,
    requests: [] as URL[],
    mostAtOnce: 0,
    token: 'token-0',
    linkOrigin: undefined as string | undefined,
    /** Returns [status, body, headers] to answer in the server's place. A body that is a stream is sent as it is. */
    interfere: (() => undefined) as (url: URL) => Answer | undefined | Promise<Answer | undefined>,
  };

  function auditsFor(query: URLSearchParams): ListItem<'/audits'>[] {
    const [from = 0, to = 0] = (query.get('eventTime') ?? '').split('/').map(Date.parse);
    const earliest = Math.max(from, clock() - RETENTION_MS);
    const type = query.get('eventType');
    const items = qlik.audits.filter(({ eventTime = '', eventType }) => {
      const time = Date.parse(eventTime);
      return eventType === (type ?? eventType) && time >= earliest && time < to;
    });
    return query.get('sort') === '+eventTime' ? items : items.reverse();
  }

  function itemsAt(path: string, query: URLSearchParams): unknown[] | undefined {
    if (path === '/audits') return auditsFor(query);
    if (path === '/audits/types')
      return [...new Set(qlik.audits.map(({ eventType }) => eventType))];
    if (path !== '/users') return qlik.lists[query.has('systemGroups') ? `${path} system` : path];
    const field = query.get('sort') === '+id' ? 'id' : 'name';
    return qlik.lists['/users'].toSorted((a, b) => a[field].localeCompare(b[field]));
  }

  function recordAt(
    path: string,
    query: URLSearchParams,
  ): QlikRecords[keyof QlikRecords] | ArchiveDay | undefined {
    if (path === '/licenses/overview') return overviewWith(qlik.allotments);
    if (path === '/licenses/settings') return qlik.licenceSettings;
    if (path === '/audits/archive') {
      const ofDay = qlik.audits.filter(({ eventTime }) =>
        eventTime?.startsWith(query.get('date') ?? ''),
      );
      return ofDay.length > 0
        ? { data: ofDay.map((item) => ({ ...item, id: undefined })) }
        : undefined;
    }
    const isAt =
      (list: string) =>
      ({ id }: { id: string }) =>
        path === `${list}/${id}`;
    return qlik.lists['/users'].find(isAt('/users')) ?? qlik.lists['/groups'].find(isAt('/groups'));
  }

  function answer(url: URL, { authorization }: IncomingHttpHeaders, body: string): Answer {
    if (url.pathname === '/oauth/token') {
      const isKnown = JSON.parse(body).client_secret === CLIENT.client_secret;
      return isKnown ? [200, { access_token: qlik.token, scope: qlik.scope }] : [401, {}];
    }
    if (![API_KEY, qlik.token].some((each) => authorization === `Bearer ${each}`)) return [401, {}];
    const path = url.pathname.replace('/api/v1', '');
    const query = url.searchParams;
    if (query.has('systemGroups') && query.size > 1) return [400, {}];
    if (path === '/users/me') return [301, {}, { location: `/api/v1/users/${qlik.me}` }];
    const record = recordAt(path, query);
    if (record) return [200, record];
    const items = itemsAt(path, query);
    if (!items) return [404, {}];
    const start = Number(query.get('next') ?? 0);
    const end = start + qlik.pageSize;
    const next = new URL(url.pathname + url.search, qlik.linkOrigin ?? qlik.url);
    next.searchParams.set('next', String(end));
    const links: ListPage<'/users'>['links'] = {
      self: { href: url.href },
      ...(end < items.length && { next: { href: next.href } }),
    };
    return [200, { data: items.slice(start, end), links }];
  }

  let atOnce = 0;
  const server = createServer(async (request, response) => {
    const url = new URL(request.url ?? '', qlik.url);
    qlik.requests.push(url);
    qlik.mostAtOnce = Math.max(qlik.mostAtOnce, ++atOnce);
    const [status, body, headers] =
      (await qlik.interfere(url)) ?? answer(url, request.headers, await text(request));
    atOnce--;
    response.writeHead(status, { 'content-type': 'application/json', ...headers });
    if (body instanceof Readable) await pipeline(body, response).catch(() => undefined);
    else response.end(JSON.stringify(body));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  atTheEnd(() => server.close().closeAllConnections());
  return Object.assign(qlik, { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` });
}
