import { gzipSync } from 'node:zlib';
import { LIMITS } from '@whocould/ingest';
import fc from 'fast-check';
import { day, event, finance, ndjson } from '../support/events';
import { seeded } from '../support/histories';
import { failureOf, openLedger } from '../support/ledger';
import { newTenant } from '../support/scratch';

let ledger;
beforeAll(async () => (ledger = await openLedger()));

const GRANT = { space: 's', user: 'u', roles: ['consumer'] };
const grantWith = (envelope) => ({ ...event(1, 'role.granted', GRANT), ...envelope });
const grantOf = (data) => grantWith({ data: { ...GRANT, ...data } });

describe('an event', () => {
  test.each([
    ['time', 'does not exist', grantWith({ time: '2025-02-29T00:00:00Z' })],
    ['time', 'does not exist', grantWith({ time: '2025-01-01T24:00:00Z' })],
    ['time', 'no time zone', grantWith({ time: '2025-01-01T09:00:00' })],
    ['time', 'must be a time', grantWith({ time: 1735689600 })],
    ['time', 'must be a time', grantWith({ time: { toString: null }, notbefore: day(1) })],
    ['time', 'more than a day ahead', grantWith({ time: '2999-01-01T00:00:00Z' })],
    ['type', 'Did you mean "role.granted"', grantWith({ type: 'role.grnted' })],
    ['type', 'not an event type', grantWith({ type: 'constructor' })],
    ['specversion', 'must be "1.0"', grantWith({ specversion: '0.3' })],
    ['id', 'is required', grantWith({ id: undefined })],
    ['id', 'must be a string', grantWith({ id: 17 })],
    ['tenantid', 'differs from the tenant', grantWith({ tenantid: 'another' })],
    ['userId', 'Did you mean "userid"', grantWith({ userId: 'ada' })],
    ['tenant', 'Did you mean "tenantid"', grantWith({ tenant: 'another' })],
    ['usrid', 'Did you mean "userid"', grantWith({ usrid: 'ada' })],
    [
      'data',
      'given twice',
      grantWith({ data: '{"space":"s","user":"a","user":"b","roles":["r"]}' }),
    ],
    ['data', 'JSON text of one', grantWith({ data: `[${JSON.stringify(GRANT)}]` })],
    ['data', 'JSON text of one', grantWith({ data: `\uFEFF${JSON.stringify(GRANT)}` })],
    ['data_base64', 'together with "data"', grantWith({ data_base64: 'e30=' })],
    ['data_base64', 'must be base64', grantWith({ data: undefined, data_base64: '{}' })],
    ['data_base64', 'UTF-8', grantWith({ data: undefined, data_base64: '/w==' })],
    ['data.groups', 'must be a list', event(1, 'user.updated', { user: 'u', groups: null })],
    ['extra', 'must be a string', grantWith({ extra: { nested: true } })],
    ['data', 'must be an object', grantWith({ data: [] })],
    [
      'data.role',
      'Did you mean "roles"',
      event(1, 'role.revoked', { space: 's', user: 'u', role: 'x' }),
    ],
    ['data.roles', 'empty list', event(1, 'role.revoked', { ...GRANT, roles: [] })],
    ['data.roles', 'must be a list', event(1, 'role.revoked', { ...GRANT, roles: null })],
    ['data.roles', 'item 1 must be a string', grantOf({ roles: ['consumer', 7] })],
    ['data.user', 'NUL', grantOf({ user: 'a\0b' })],
    ['data.user', 'lone surrogate', grantOf({ user: 'a\ud800' })],
    ['data.user', 'longer than 256', grantOf({ user: 'x'.repeat(257) })],
    ['data.user', 'together with "group"', grantOf({ group: 'g' })],
    ['data.user', 'unless "group"', grantOf({ user: undefined })],
    ['data.__proto__', 'not a field', grantOf(JSON.parse('{"__proto__": 1}'))],
    ['data.constructor', 'not a field', grantOf({ constructor: 1 })],
    [
      'data.license',
      'repeats',
      event(1, 'licence.assigned', { user: 'u', licence: 'a', license: 'b' }),
    ],
    [
      'data.status',
      'must be "active" or',
      event(1, 'user.updated', { user: 'u', status: 'deleted' }),
    ],
    ['data.edition', 'qlik-cloud-2', event(1, 'policy.adopted', { edition: 'qlik-cloud-9' })],
    ['data.defaultLicence', 'is required', event(1, 'tenant.configured', {})],
    ['', 'must be a JSON object', null],
  ])('with a bad %s (%s) is named, and its batch is not stored', async (field, words, bad) => {
    const tenant = ledger.tenant();
    const { code, details } = await failureOf(tenant.append([grantWith({}), bad]));
    expect(code).toBe('invalid-events');
    expect(details.errors).toEqual([
      { index: 1, line: 1, field, message: expect.stringContaining(words) },
    ]);
    expect(await ledger.store.log.head(tenant.name)).toBe(0);
  });

  test('may carry extensions and American spelling, and is kept as it came', async () => {
    const sent = [
      event(
        '2025-01-01T10:00:00.123456+01:00',
        'license.assigned',
        { user: 'u', license: 'analyzer' },
        { traceparent: 'x', userid: null },
      ),
      event(1, 'tenant.configured', { defaultLicense: null }),
    ];
    const tenant = await ledger.tenantWith(sent);
    expect((await tenant.all('events')).map((item) => item.event)).toEqual(sent);
  });
});

describe('a file', () => {
  const events = [...finance(), event(3, 'user.created', { user: '李 {"😀\\', name: 'Zoë ] ,' })];
  const lines = ndjson(events);

  async function stored(pieces) {
    const tenant = newTenant();
    await ledger.ingestor.ingestFile(tenant, () => pieces);
    return (await ledger.store.log.read(tenant, 0, 99)).map((entry) => JSON.parse(entry.event));
  }

  const FORMS = {
    NDJSON: Buffer.from(lines),
    'NDJSON from Windows': Buffer.from(`\uFEFF${lines.replaceAll('\n', '\r\n\r\n')}`),
    'a list on one line': Buffer.from(JSON.stringify(events)),
    'an indented list': Buffer.from(JSON.stringify(events, null, 2)),
    'indented events one after another': Buffer.from(
      events.map((each) => JSON.stringify(each, null, '\t')).join('\n'),
    ),
    'UTF-16': Buffer.from(`\uFEFF${lines}`, 'utf16le'),
    'big-endian UTF-16 without a mark': Buffer.from(lines, 'utf16le').swap16(),
    'events whose data starts a line': Buffer.from(lines.replaceAll('"data":', '"data":\n')),
    gzip: gzipSync(lines),
  };

  test.each(Object.entries(FORMS))(
    'in %s reads the same however it is cut up',
    async (_, bytes) => {
      const property = fc.asyncProperty(fc.integer({ min: 1, max: 300 }), async (size) => {
        const count = Math.ceil(bytes.length / size);
        expect(
          await stored(
            Array.from({ length: count }, (_, n) => bytes.subarray(n * size, (n + 1) * size)),
          ),
        ).toEqual(events);
      });
      await fc.assert(property, { ...seeded(4), examples: [[1]] });
    },
  );

  test('has every bad line named', async () => {
    const broken = lines.split('\n');
    broken[1] = broken[1].slice(0, -1);
    broken[3] = broken[3].slice(0, 30);
    broken[4] = 'oops';
    broken[6] = broken[6].replace('"user":"cleo"', '"user":"cleo","user":"ada"');
    const { message, details } = await failureOf(stored([Buffer.from(broken.join('\n'))]));
    expect(details.errors.map(({ line }) => line)).toEqual([2, 4, 5, 7]);
    expect(details.errors[3].message).toContain('given twice');
    expect(message).toBe('4 of 8 events cannot be accepted, so nothing was stored.');
  });

  test.each([
    [
      'cut short between two events',
      JSON.stringify(events).slice(0, -1),
      1,
      'ends before the list',
    ],
    [
      'in a legacy code page',
      Buffer.from(ndjson([...finance(), event(1, 'user.created', { user: 'zoë' })]), 'latin1'),
      8,
      'not valid UTF-8',
    ],
    ['nested too deeply', `${lines}{"a":${'['.repeat(100_000)}`, 9, 'nested more than 16'],
    ['with an endless event', `{"id":"${'x'.repeat(2 * LIMITS.eventCharacters)}`, 1, 'longer than'],
    ['of compressed blanks', gzipSync(Buffer.alloc(2 ** 24, ' ')), 1, 'too much blank space'],
  ])('%s is refused at its line', async (_, content, line, words) => {
    const { details } = await failureOf(stored([Buffer.from(content)]));
    expect(details.errors).toMatchObject([{ line, message: expect.stringContaining(words) }]);
  });

  test.each([
    ['empty', Buffer.from('\n'), 'is empty'],
    ['a cut gzip', gzipSync(lines).subarray(0, -9), 'damaged or cut short'],
  ])('that is %s is refused', async (_, bytes, words) => {
    expect(await failureOf(stored([bytes]))).toMatchObject({
      code: 'unreadable-input',
      message: expect.stringContaining(words),
    });
  });

  test('of rubbish is given up on', async () => {
    const { message } = await failureOf(stored([Buffer.from(`{}\n${'x\n'.repeat(1_000_000)}`)]));
    expect(message).toMatch(/^At least 1,000 events/);
  });
});

describe('a batch', () => {
  test.each([
    ['too many events', Buffer.from('{}\n'.repeat(LIMITS.batchEvents + 1)), '50,000 events'],
    ['a compressed bomb', gzipSync(`[]${' '.repeat(2 ** 19)}`.repeat(80)), '32 MiB'],
  ])('with %s is too large', async (_, body, words) => {
    expect(await failureOf(ledger.ingestor.ingestBatch('t', body))).toMatchObject({
      code: 'too-large',
      message: expect.stringContaining(words),
    });
  });
});

test('a page of very many small values is refused before it is parsed', async () => {
  const page = `{"data":[${'0,'.repeat(5_000_000)}0]}`;
  const { details } = await failureOf(ledger.tenant().importFile(page));
  expect(details.errors).toMatchObject([
    { line: 1, message: 'This has more than 5,000,000 values.' },
  ]);
});
