import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { FINANCE, sample } from './qlik-samples';
import { atTheEnd } from './scratch';

export const API_KEY = 'qlik-api-key-for-tests';
export const CLIENT = { client_id: 'client', client_secret: 'qlik-client-secret' };
const PAGE_SIZE = 3;
const RETENTION_MS = 90 * 86_400_000;

export function listsOf(date) {
  const list = (name) => sample(`rest-${date}-${name}.json`).data;
  return {
    '/users': list('users'),
    '/groups': list('groups'),
    '/groups system': list('groups-system'),
    '/roles': list('roles'),
    '/licenses/assignments': list('license-assignments'),
    '/spaces': list('spaces'),
    [`/spaces/${FINANCE}/assignments`]: list('space-assignments'),
    [`/spaces/${FINANCE}/shares`]: list('space-shares'),
  };
}

/** A loopback server that follows Qlik's documented paging, authentication and retention. */
export async function startQlik(clock) {
  const qlik = {
    lists: listsOf('0301'),
    /** Oldest first. */
    audits: [],
    requests: [],
    token: 'token-0',
    linkOrigin: undefined,
    /** Returns [status, body, headers] to answer in the server's place. */
    interfere: () => undefined,
  };

  function itemsAt({ pathname, searchParams: query }) {
    const path = pathname.replace('/api/v1', '');
    const timeOf = ({ eventTime }) => Date.parse(eventTime);
    if (path === '/audits/archive') {
      const ofDay = qlik.audits.filter(({ eventTime }) => eventTime.startsWith(query.get('date')));
      return ofDay.length > 0 ? ofDay.map((item) => ({ ...item, id: undefined })) : undefined;
    }
    if (path !== '/audits') return qlik.lists[query.has('systemGroups') ? `${path} system` : path];
    const [from, to] = query.get('eventTime').split('/').map(Date.parse);
    const earliest = Math.max(from, clock() - RETENTION_MS);
    return qlik.audits.filter((item) => timeOf(item) >= earliest && timeOf(item) < to).reverse();
  }

  function answer(url, { authorization }, body) {
    if (url.pathname === '/oauth/token') {
      const isKnown = JSON.parse(body).client_secret === CLIENT.client_secret;
      return isKnown ? [200, { access_token: qlik.token }] : [401, {}];
    }
    if (![API_KEY, qlik.token].some((each) => authorization === `Bearer ${each}`)) return [401, {}];
    if (url.searchParams.has('systemGroups') && url.searchParams.size > 1) return [400, {}];
    const items = itemsAt(url);
    if (!items) return [404, {}];
    if (url.pathname.endsWith('/archive')) return [200, { data: items }];
    const start = Number(url.searchParams.get('next') ?? 0);
    const next = new URL(url.pathname + url.search, qlik.linkOrigin ?? qlik.url);
    next.searchParams.set('next', start + PAGE_SIZE);
    const links = start + PAGE_SIZE < items.length ? { next: { href: next.href } } : {};
    return [200, { data: items.slice(start, start + PAGE_SIZE), links }];
  }

  const server = createServer(async (request, response) => {
    const url = new URL(request.url, qlik.url);
    qlik.requests.push(url);
    const [status, body, headers] =
      qlik.interfere(url) ?? answer(url, request.headers, await text(request));
    response
      .writeHead(status, { 'content-type': 'application/json', ...headers })
      .end(JSON.stringify(body));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  atTheEnd(() => server.close().closeAllConnections());
  return Object.assign(qlik, { url: `http://127.0.0.1:${server.address().port}` });
}
