import { once } from 'node:events';
import { createServer } from 'node:http';
import { inspect } from 'node:util';
import { hasCode, WhocouldClient } from '.';

const KEY = 'a-secret-key';
const servers = [];

afterEach(() => {
  for (const server of servers.splice(0)) server.close().closeAllConnections();
});

/** A loopback server that gives each request the next of the replies. */
async function mock(...replies) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray()).toString();
    const { method, url, headers } = request;
    requests.push({ method, url, key: headers.authorization, body });
    (replies.shift() ?? problem(500, 'internal'))(response);
  }).listen(0, '127.0.0.1');
  servers.push(server);
  await once(server, 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
  const urls = () => requests.map((request) => request.url.replace('/v1/tenants/acme/', ''));
  return { url, requests, urls, acme: new WhocouldClient({ url, key: KEY }).tenant('acme') };
}

const json =
  (body, status = 200) =>
  (response) =>
    response.writeHead(status).end(JSON.stringify(body));
const problem = (status, code, more = {}) => json({ status, code, detail: 'No.', ...more }, status);
const frame = (cursor) => `id: ${cursor}\ndata: ${JSON.stringify({ cursor })}\n\n`;
const breakAfter = (text) => (response) => response.write(text, () => response.socket.end());
const START = json({ items: [], next: null, cursor: 'c0' });

async function collect(iterable) {
  const all = [];
  for await (const each of iterable) all.push(each);
  return all;
}

describe('requests', () => {
  test('carry the key, keep the base path, and encode names and values', async () => {
    const { url, requests } = await mock(json({ decision: 'allow' }));
    const tenant = new WhocouldClient({ url: `${url}/ledger`, key: KEY }).tenant('a/b?');
    const asked = { user: 'x&y', space: 's', action: 'a', atPosition: 0, at: undefined };
    expect(await tenant.ask('check', asked)).toEqual({ decision: 'allow' });
    expect(requests).toMatchObject([
      {
        url: '/ledger/v1/tenants/a%2Fb%3F/check?user=x%26y&space=s&action=a&atPosition=0',
        key: `Bearer ${KEY}`,
      },
    ]);
  });

  test('send events, and a report with several spaces and rules', async () => {
    const { acme, requests, urls } = await mock(json({}), (response) => response.end('a,b'));
    await acme.append([{ id: 'e1' }]);
    const report = await acme.report('separation-of-duties', { space: ['a', 'b'] }, { rules: [] });
    expect(await report.text()).toBe('a,b');
    expect(urls()).toEqual(['events', 'reports/separation-of-duties?space=a&space=b']);
    expect(requests).toMatchObject([
      { method: 'POST', body: '[{"id":"e1"}]' },
      { method: 'POST', body: '[]' },
    ]);
  });

  test('never follow a redirect', async () => {
    const other = await mock(json({}));
    const { acme } = await mock((response) =>
      response.writeHead(307, { location: other.url }).end(),
    );
    await expect(acme.ask('summary', {})).rejects.toMatchObject({ code: 'unreachable' });
    expect(other.requests).toEqual([]);
  });

  test('show the key neither in a logged client nor in an error', async () => {
    const { url, acme } = await mock();
    const error = await new WhocouldClient({ url, key: `${KEY}\nx` }).tenants().catch((e) => e);
    expect(error.message).toMatch(/the key has a character/);
    expect(inspect([acme, error], { depth: null })).not.toContain(KEY);
  });

  test('refuse an address with a password, and a name that would change the route', async () => {
    const { url } = await mock();
    expect(() => new WhocouldClient({ url: url.replace('//', '//a:b@'), key: KEY })).toThrow(
      /plain address/,
    );
    expect(() => new WhocouldClient({ url, key: KEY }).tenant('..')).toThrow(/cannot be used/);
  });
});

describe('paging', () => {
  test('follows `next` to the end, even past an empty page', async () => {
    const { acme, urls } = await mock(
      json({ items: [1, 2], next: 'p2' }),
      json({ items: [], next: 'p3' }),
      json({ items: [3], next: null }),
    );
    expect(await collect(acme.items('events', { limit: 2 }))).toEqual([1, 2, 3]);
    expect(urls()).toEqual([
      'events?limit=2',
      'events?limit=2&after=p2',
      'events?limit=2&after=p3',
    ]);
  });

  test('throws when a later page fails', async () => {
    const { acme } = await mock(json({ items: [1], next: 'p2' }), problem(503, 'store-busy'));
    await expect(collect(acme.pages('events', {}))).rejects.toMatchObject({ code: 'store-busy' });
  });
});

describe('failures', () => {
  test('a problem document becomes a typed error', async () => {
    const { acme } = await mock(problem(404, 'unknown-user', { suggestions: ['cleo'] }));
    const error = await acme.ask('holdings', { user: 'celo' }).catch((e) => e);
    expect(error).toMatchObject({
      message: 'No.',
      status: 404,
      problem: { suggestions: ['cleo'] },
    });
    expect([hasCode(error, 'unknown-user'), hasCode(error, 'forbidden')]).toEqual([true, false]);
  });

  test.each([200, 502])('a page of HTML with status %i is no answer', async (status) => {
    const { acme } = await mock((response) => response.writeHead(status).end('<html>'));
    await expect(acme.checkpoint()).rejects.toMatchObject({ code: 'unexpected-answer', status });
  });

  test('a download that breaks off is an error, not an end', async () => {
    const { acme } = await mock(breakAfter('{}\n'));
    await expect(acme.export().then(collect)).rejects.toMatchObject({ code: 'unreachable' });
  });
});

describe('following', () => {
  test('resumes after each kind of break from the last whole change, until the feed is gone', async () => {
    const gone = JSON.stringify({ status: 410, code: 'feed-gone', detail: 'Gone.' });
    const { acme, urls } = await mock(
      START,
      (response) => response.end(': heartbeat\n\n'),
      breakAfter(frame('c1') + frame('c2').slice(0, -4)),
      problem(503, 'too-many-streams'),
      (response) => response.end(`${frame('c2')}event: problem\ndata: ${gone}\n\n`),
    );
    const seen = [];
    const breaks = [];
    const onBreak = (error) => breaks.push(error?.code);
    const following = async () => {
      for await (const { items } of acme.follow({ user: 'u' }, { retryMs: 1, onBreak }))
        seen.push(...items.map(({ cursor }) => cursor));
    };
    await expect(following()).rejects.toMatchObject({ code: 'feed-gone', status: 410 });
    expect(seen).toEqual(['c1', 'c2']);
    expect(breaks).toEqual([undefined, 'unreachable', 'too-many-streams']);
    expect(urls()).toEqual([
      'changes?user=u&after=now',
      ...['c0', 'c0', 'c1', 'c1'].map((after) => `changes/stream?user=u&after=${after}`),
    ]);
  });

  test('gives up a silent connection, and ends quietly when the signal aborts', async () => {
    const { acme } = await mock(START, (response) => response.flushHeaders());
    const stop = new AbortController();
    const onBreak = jest.fn(() => stop.abort());
    const options = { signal: stop.signal, silenceMs: 50, retryMs: 600_000, onBreak };
    expect(await collect(acme.follow({}, options))).toEqual([{ items: [], cursor: 'c0' }]);
    expect(onBreak.mock.calls).toMatchObject([[{ message: expect.stringMatching(/went silent/) }]]);
  });

  test('closes the connection when the caller leaves the loop', async () => {
    let closed;
    const { acme } = await mock(START, (response) => {
      closed = once(response, 'close');
      response.write(frame('c1'));
    });
    for await (const { items } of acme.follow()) if (items.length > 0) break;
    await expect(closed).resolves.toEqual([]);
  });
});
