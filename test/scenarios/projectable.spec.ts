// An event that is stored but cannot be projected stops a tenant's views, and the log cannot forget it.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { LedgerError } from '@whocould/domain';
import fc from 'fast-check';
import { verifyLedger } from '../support/audit';
import { day, event, WIKI } from '../support/events';
import { LADDER, seeded } from '../support/histories';
import { openLedger } from '../support/ledger';
import { samples } from '../support/qlik-samples';

const { constantFrom: oneOf, record } = fc;

const id = oneOf(
  ...[
    'a',
    'a',
    'a',
    'A',
    'b',
    'everyone',
    'owner',
    'none',
    'admin',
    'TenantAdmin',
    'analyzer',
    'managed',
  ],
  ...[
    '__proto__',
    'constructor',
    '+',
    '?',
    'a+b',
    '["a","a"]',
    "'; --",
    '%',
    '\\',
    '0',
    'null',
    'a b',
  ],
  ...['İ'.repeat(256), 'ß', 'e\u0301', '𝒳', '\u202Ea', '数'.repeat(256)],
);
const text = fc.oneof(id, oneOf('', ' ', '\n', 'İ'.repeat(1000), '\uFDFA'.repeat(1000)));
const ids = fc.array(id, { maxLength: 4 });
const time = oneOf(
  ...[day(1), day(1), day(2), day(3), '1970-01-01T00:00:00Z', '1969-12-31T23:59:59.999Z'],
  ...['0001-01-01T00:00:00+14:00', '2025-01-01T00:00:00.000999999Z', '2025-01-01t01:00:00+01:00'],
);
const until = oneOf(
  day(2),
  day(4),
  '2025-01-01T00:00:00.001Z',
  '9999-12-31T23:59:59.999Z',
  '9999-12-31T23:59:59-14:00',
);

/** Structured damage: the result is still shaped like the sample, so validation often lets it in. */
const edits = fc.array(
  record({
    how: oneOf('repeat', 'repeat', 'drop', 'null', 'empty', 'swap', 'copy', 'odd'),
    at: fc.nat(9999),
    from: fc.nat(9999),
    odd: id,
  }),
  { minLength: 1, maxLength: 3 },
);

const slotsOf = (holder) =>
  typeof holder === 'object' && holder !== null
    ? Object.keys(holder).flatMap((key) => [[holder, key], ...slotsOf(holder[key])])
    : [];

function edited([sample, changes]) {
  const root = JSON.parse(JSON.stringify(sample));
  for (const { how, at, from, odd } of changes) {
    const fits = ([holder, key]) => {
      if (how === 'repeat' || how === 'empty') return Array.isArray(holder[key]);
      return how === 'drop' || how === 'null' || typeof holder[key] === 'string';
    };
    const slots = slotsOf(root.data ?? root).filter(fits);
    if (slots.length === 0) continue;
    const [[holder, key], [other, otherKey]] = [at, from].map((n) => slots[n % slots.length]);
    const value = holder[key];
    const otherValue = other[otherKey];
    if (how === 'repeat') value.push(...JSON.parse(JSON.stringify(value)));
    else if (how === 'drop') delete holder[key];
    else holder[key] = { null: null, empty: [], odd, swap: otherValue, copy: otherValue }[how];
    if (how === 'swap') other[otherKey] = value;
  }
  return root;
}

const shape = (required, optional = {}) =>
  record({ ...required, ...optional }, { requiredKeys: Object.keys(required) });
const either = (names) => (required, optional) =>
  fc.oneof(...names.map((name) => shape({ ...required, [name]: id }, optional)));
const [held, licensed, membership] = ['group', 'subject', 'subgroup'].map((other) =>
  either(['user', other]),
);
const person = { name: text, email: text, subject: id };
const share = { space: id, resource: id };

const DATA = {
  'role.granted': held({ space: id, roles: ids }, { until }),
  'role.revoked': held({ space: id }, { roles: ids }),
  'role.set': held({ space: id, roles: ids }),
  'share.granted': held({ ...share, roles: ids }, { resourceName: text, until }),
  'share.revoked': held(share, { resourceName: text, roles: ids }),
  'share.set': held({ ...share, roles: ids }, { resourceName: text }),
  'licence.assigned': licensed({ licence: id }),
  'license.assigned': licensed({ license: id }),
  'licence.revoked': licensed({}, { licence: id }),
  'space.created': shape({ space: id, type: id }, { owner: fc.option(id), name: text }),
  'space.updated': shape({ space: id }, { type: id, owner: fc.option(id), name: text, until }),
  'space.deleted': shape({ space: id }),
  'user.created': shape({ user: id }, person),
  'user.updated': shape(
    { user: id },
    {
      ...person,
      status: oneOf('active', 'disabled'),
      groups: ids,
      tenantRoles: ids,
      permissions: ids,
    },
  ),
  'user.deleted': shape({ user: id }),
  'subject.reassigned': shape({ oldSubject: id, newSubject: id }),
  'group.member-added': membership({ group: id }, { until }),
  'group.member-removed': membership({ group: id }),
  'group.updated': shape({ group: id }, { name: text, tenantRoles: ids }),
  'group.deleted': shape({ group: id }),
  'tenant-role.granted': held({ role: id }, { until }),
  'tenant-role.revoked': held({ role: id }),
  'tenant-role.defined': shape(
    { role: id, permissions: ids },
    { impliedPermissions: ids, name: text },
  ),
  'tenant.configured': shape({ defaultLicence: fc.option(id) }),
  'policy.adopted': shape({ policy: fc.tuple(oneOf(WIKI, LADDER), edits).map(edited) }),
  'snapshot.taken': shape({}, { warnings: fc.array(text, { maxLength: 2 }) }),
  'event.retracted': shape({
    source: oneOf('test', 'sheet'),
    id: fc.nat(40).map((n) => `p${n}`),
    reason: text,
  }),
};

const ownEvent = fc.oneof(
  ...Object.entries(DATA).map(([type, data]) =>
    shape(
      { type: fc.constant(type), source: oneOf('test', 'test', 'sheet'), time, data },
      { userid: fc.option(id), foundby: id },
    ),
  ),
);
const qlikEvent = fc
  .tuple(oneOf(...['event-', 'legacy-', 'envelope-', 'audit-item-'].flatMap(samples)), edits)
  .map(edited);
const forty = (item) => fc.array(fc.noBias(item), { minLength: 1, maxLength: 40, size: 'max' });

let ledger;
beforeAll(async () => (ledger = await openLedger()));

/** Each is sent by itself, since one refusal would take a whole batch with it. Returns how many were stored. */
async function expectToProject(events) {
  const tenant = ledger.tenant();
  let stored = 0;
  for (const [n, each] of events.entries()) {
    try {
      stored += (await tenant.append([each])).accepted;
    } catch (error) {
      if (!(error instanceof LedgerError) || !/invalid-events|conflict/.test(error.code))
        throw error;
    }
    if (n % 8 === 0 || n === events.length - 1) await tenant.projector.catchUp(tenant.name);
  }
  if (stored > 0)
    expect(await verifyLedger(ledger.store, tenant.name, [])).toMatchObject({ viewsTo: stored });
  return stored;
}

test.each([
  [
    "the ledger's own events with awkward values",
    forty(ownEvent).map((events) =>
      events.map((each, n) => ({ specversion: '1.0', id: `p${n}`, ...each })),
    ),
  ],
  [
    "Qlik's events with their parts repeated, dropped and swapped",
    forty(qlikEvent).map((events) =>
      events.map((each, n) => (each.specversion ? { ...each, id: `p${n}` } : each)),
    ),
  ],
])(
  'whatever validation accepts is projected: %s',
  async (_kind, histories) => {
    let sent = 0;
    let stored = 0;
    await fc.assert(
      fc.asyncProperty(histories, async (events) => {
        sent += events.length;
        stored += await expectToProject(events);
      }),
      seeded(25),
    );
    // A generator whose events were all refused would prove nothing.
    expect(stored).toBeGreaterThan(sent / 3);
  },
  3_600_000,
);

test('a role that one of Qlik’s events lists twice is projected', async () => {
  const twice = JSON.parse(
    readFileSync(join(__dirname, '../fixtures/role-listed-twice.json'), 'utf8'),
  );
  expect(await expectToProject([twice, event(1, 'user.created', { user: 'ada' })])).toBe(2);
});
