import { failureOf } from '../support/ledger';
import { asAuditItem, FINANCE, march, qlikEvent, sample, samples } from '../support/qlik-samples';
import { CLIENT, listsOf, startQlik } from '../support/qlik-stand-in';
import { EVENTS_ONLY, setUpSync as setUp } from '../support/qlik-sync';

const AUDITS = samples('audits-page')
  .flatMap(({ data }) => data)
  .reverse();
/** What the lists hold, with the edition, the default licence and the one app. */
const BASELINE = 26;

it('takes a baseline, follows the month, and finds its one drift', async () => {
  const { qlik, run } = await setUp();
  expect((await run(march(1))).snapshot).toMatchObject({
    isBaseline: true,
    differences: BASELINE,
    warnings: [],
  });
  Object.assign(qlik, { audits: AUDITS, lists: listsOf('0331') });
  expect(await run(march(31))).toMatchObject({
    accepted: 30,
    quarantined: 0,
    snapshot: { changes: [{ type: 'role.revoked', data: { space: FINANCE, group: 'everyone' } }] },
  });
});

it('finds an event that reaches the Audits API late', async () => {
  const { qlik, run } = await setUp();
  await run(march(1), EVENTS_ONLY);
  qlik.audits = [
    asAuditItem(qlikEvent('2026-03-01T05:55:00Z', 'core.user.deleted', { id: 'late' })),
  ];
  expect(await run(march(1, 7), EVENTS_ONLY)).toMatchObject({ accepted: 1 });
});

it('loses nothing to a 400 on a second page', async () => {
  const { qlik, run, tenant } = await setUp();
  await run(march(1), EVENTS_ONLY);
  qlik.audits = AUDITS;
  qlik.pageSize = 1;
  qlik.interfere = ({ searchParams }) =>
    searchParams.has('next') && searchParams.has('eventTime') ? [400, {}] : undefined;
  expect((await failureOf(run(march(31), EVENTS_ONLY))).message).toBe(
    'Qlik answered 400 to /api/v1/audits.',
  );
  qlik.interfere = () => undefined;
  await run(march(31), EVENTS_ONLY);
  expect(await tenant.store.log.head(tenant.name)).toBe(30);
});

it('backfills from the archive, whose items have no id', async () => {
  const { qlik, run } = await setUp();
  qlik.audits = AUDITS;
  expect(await run('2026-07-15T00:00:00Z', EVENTS_ONLY)).toMatchObject({ accepted: 0 });
  expect(
    await run('2026-07-15T00:01:00Z', { snapshot: false, since: Date.parse(march(1)) }),
  ).toMatchObject({ accepted: 30 });
});

it('tries again after a 429, and gives up on a pause that is too long', async () => {
  const { qlik, run } = await setUp();
  const throttled = (seconds) => [429, sample('error-429'), { 'retry-after': seconds }];
  qlik.interfere = () => (qlik.requests.length <= 2 ? throttled('0') : undefined);
  expect((await run(march(1))).snapshot.differences).toBe(BASELINE);
  qlik.interfere = () => throttled('3600');
  expect((await failureOf(run(march(2)))).message).toContain('a pause of 3600 seconds');
});

it('sends nothing to another host, by link or by redirect', async () => {
  const { qlik, run } = await setUp();
  const other = await startQlik(Date.now);
  qlik.linkOrigin = other.url;
  expect((await run(march(1))).snapshot.differences).toBe(BASELINE);
  qlik.interfere = () => [302, {}, { location: `${other.url}/api/v1/users` }];
  expect((await failureOf(run(march(2)))).message).toContain('redirected');
  expect(other.requests).toEqual([]);
});

it('signs in as an OAuth client, and again when its token expires', async () => {
  const { qlik, run } = await setUp({
    qlikClientId: CLIENT.client_id,
    qlikClientSecret: CLIENT.client_secret,
  });
  qlik.interfere = ({ pathname }) => void (pathname.endsWith('/roles') && (qlik.token = 'token-1'));
  expect((await run(march(1))).snapshot.differences).toBe(BASELINE);
  expect(qlik.requests.filter(({ pathname }) => pathname === '/oauth/token')).toHaveLength(2);
});

it('names a refused key without showing it', async () => {
  const { run } = await setUp({ qlikApiKey: 'a-wrong-secret' });
  const { message } = await failureOf(run(march(1)));
  expect(message).toMatch(/401.*credential/);
  expect(message).not.toContain('a-wrong-secret');
});

it('revokes nothing for a list that failed, is closed or has emptied', async () => {
  const { qlik, run } = await setUp();
  await run(march(1));
  qlik.interfere = ({ pathname, searchParams }) =>
    pathname.endsWith('/users') && searchParams.has('next') ? [400, {}] : undefined;
  expect((await failureOf(run(march(2)))).code).toBe('qlik-unavailable');
  qlik.interfere = ({ pathname }) =>
    pathname.endsWith(`${FINANCE}/assignments`) ? [403, {}] : undefined;
  expect((await run(march(3))).snapshot).toMatchObject({
    differences: 0,
    warnings: [expect.stringContaining('could not be read')],
  });
  qlik.lists['/spaces'] = [];
  expect((await run(march(4))).snapshot).toMatchObject({ differences: 0, heldBack: 1 });
  expect((await run(march(5), { snapshot: true, confirmRemovals: true })).snapshot.changes).toEqual(
    [{ type: 'space.deleted', data: { space: FINANCE } }],
  );
});
