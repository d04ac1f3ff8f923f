import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { DatabaseSync } from '@photostructure/sqlite';
import { canonicalJson } from '@whocould/domain';
import { CheckpointService, PublicKey, verifyExport } from '@whocould/evidence';
import { exportLog } from '@whocould/storage';
import canonicalize from 'canonicalize';
import fc from 'fast-check';
import { auditOf, newSigningKey, verifyLedger, verifyPack } from '../support/audit';
import { CLEO_OPENS, day, event, finance } from '../support/events';
import { dice, HORIZON, seeded, tangledHistory } from '../support/histories';
import { failureOf, openLedger } from '../support/ledger';
import { naiveReplay } from '../support/naive-replay';
import { DEV, FINANCE, march, samples } from '../support/qlik-samples';

const EVENTS = [
  ...finance(),
  ...Array.from({ length: 33 }, (_, n) => event(10, 'user.created', { user: `u${n}` })),
];

async function signedLedger(events = EVENTS) {
  const ledger = await openLedger(undefined, { clock: () => Date.parse(day(30)) });
  const tenant = ledger.tenant('acme');
  const audit = await auditOf(ledger);
  await tenant.record(events);
  return { ledger, tenant, audit, note: (await audit.checkpoints.sign('acme')).note };
}

function tamper({ settings }, file, sql) {
  const database = new DatabaseSync(join(settings.data, `${file}.sqlite`));
  database.exec(
    `drop trigger if exists entries_no_update; drop trigger if exists entries_no_delete; ${sql}`,
  );
  database.close();
}

test.each([
  [
    'an edited entry',
    'log',
    `update entries set event = replace(event, 'consumer', 'facilitator')`,
    /^Position 6 is not/,
  ],
  [
    'an entry that is no longer JSON',
    'log',
    `update entries set event = '{' where position = 9`,
    /^Position 9 is not/,
  ],
  [
    'a backdated entry',
    'log',
    'update entries set "recordedAt" = 0 where position = 3',
    /^Position 3 is not/,
  ],
  ['a removed entry', 'log', 'delete from entries where position = 7', /^Position 7 is missing/],
  [
    'reordered entries',
    'log',
    'update entries set position = -position where position in (6, 7); update entries set position = 13 + position where position < 0',
    /^Position 6 is not/,
  ],
  [
    'a truncated log',
    'log',
    'delete from entries where position > 35; update tenants set position = 35',
    /^Position 36 is missing/,
  ],
  [
    'a log truncated with its tree',
    'log',
    'delete from entries where position > 32; update tenants set position = 32; delete from tiles where level = 0 and tile = 2',
    /^Position 33 is missing/,
  ],
  [
    'a log removed whole',
    'log',
    'delete from entries; delete from tenants; delete from tiles',
    /^Position 1 is missing/,
  ],
  [
    'a damaged tree',
    'log',
    `update tiles set hashes = 'AAAA' || substr(hashes, 5) where level = 1`,
    /tree is damaged above position 1/,
  ],
  [
    'an edited checkpoint',
    'log',
    `update notes set note = replace(note, char(10) || '40', char(10) || '39')`,
    /checkpoint of size 40 was changed/,
  ],
  [
    'an edited view row',
    'views',
    `update access set "to" = "to" + 1 where "from" = ${Date.parse(day(2))}`,
    /access of the user "cleo" in the space "finance"/,
  ],
  [
    'a removed view row',
    'views',
    `delete from access where "from" = ${Date.parse(day(1))}`,
    /access of the user "ada" in the space "finance"/,
  ],
  [
    'an edited decision',
    'views',
    `update standings set body = replace(body, 'analyzer', 'professional')`,
    /access of the user "cleo"/,
  ],
  [
    'an edited fact',
    'views',
    `update facts set item = 'facilitator' where item = 'consumer'`,
    /facts, at the user "cleo", position 6/,
  ],
  [
    'an edited name',
    'views',
    `update labels set text = 'Eve' where text = 'Ada Brandt'`,
    /labels, at the user "ada"/,
  ],
  [
    'an edited feed',
    'views',
    `delete from feed_runs where "user" = (select key from entities where id = 'cleo')`,
    /feed of the user "cleo"/,
  ],
  [
    'an edited count',
    'views',
    `delete from traits where value = 'analyzer'`,
    /traits, at the user "cleo"/,
  ],
  ['a lost mark', 'views', 'delete from marks', /marks, at the space "finance"/],
])('verify catches %s', async (_kind, file, sql, message) => {
  const { ledger, audit } = await signedLedger();
  tamper(ledger, file, sql);
  expect(await failureOf(verifyLedger(ledger.store, 'acme', audit.keys))).toMatchObject({
    code: 'tampered',
    message: expect.stringMatching(message),
  });
});

test('a history rewritten whole is caught by a saved checkpoint, and is not signed anew', async () => {
  const honest = await signedLedger();
  const forged = await signedLedger(
    EVENTS.with(6, event(3, 'role.revoked', { space: 'finance', user: 'cleo' })),
  );
  const keys = [...honest.audit.keys, ...forged.audit.keys];
  expect(await verifyLedger(forged.ledger.store, 'acme', keys)).toMatchObject({ signedTo: 40 });
  expect(
    (await failureOf(verifyLedger(forged.ledger.store, 'acme', keys, honest.note))).message,
  ).toMatch(/^The saved checkpoint does not match/);
  expect(
    (await failureOf(verifyLedger(forged.ledger.store, 'acme', honest.audit.keys))).message,
  ).toContain('a key other than');
  tamper(forged.ledger, 'log', `update notes set note = '${honest.note}'`);
  expect((await failureOf(forged.audit.checkpoints.sign('acme'))).code).toBe('tampered');
});

test('an export is checked against a checkpoint', async () => {
  const { ledger, audit, note } = await signedLedger();
  const lines = (await text(exportLog(ledger.store.log, 'acme', 40))).trimEnd().split('\n');
  const faultOf = async (changed) =>
    (await failureOf(verifyExport(changed, note, audit.keys))).message;
  expect(await verifyExport(lines, note, audit.keys)).toEqual({ entries: 40, signedTo: 40 });
  expect(await faultOf(lines.toSpliced(6, 1))).toMatch(/^Position 7 is missing/);
  expect(await faultOf(lines.slice(0, 39))).toMatch(/^Position 40 is missing/);
  expect(await faultOf(lines.map((line) => line.replace('cleo', 'eve')))).toContain(
    'are not those',
  );
});

test('the example of the signed-note specification is accepted', () => {
  const key = PublicKey.parse(
    'example.com/foo+530d903a+AekyeRrm56hApGFkyQR4ZCbV54Id2LKaANYcrnKv3U2k',
  );
  const note =
    'This is an example message.\n\n— example.com/foo Uw2QOkn8srV1yJGh2VYRlL1Tnagv1YEq6TfXppzi2ONncAlTgK7Ztg1ERYNZXsYjOBH3mFXmRKuwHjG1Yu72IneyaQM=\n';
  expect([key.hasSigned(note), key.hasSigned(note.replace('an ex', 'no ex'))]).toEqual([
    true,
    false,
  ]);
});

test('canonical JSON is that of the reference library', () => {
  fc.assert(
    fc.property(
      fc.json({ stringUnit: 'binary' }),
      (json) => canonicalJson(JSON.parse(json)) === canonicalize(JSON.parse(json)),
    ),
    seeded(500),
  );
  expect(canonicalJson(JSON.parse('{"b":1,"__proto__":2,"10":3,"9":4}'))).toBe(
    '{"10":3,"9":4,"__proto__":2,"b":1}',
  );
});

describe('a pack', () => {
  test('bears out every kind of answer, from few of the events', async () => {
    const ledger = await openLedger();
    const audit = await auditOf(ledger);
    await fc.assert(
      fc.asyncProperty(tangledHistory, dice, async (events, throws) => {
        const tenant = await ledger.tenantWith(events);
        const { users, spaces } = naiveReplay(events);
        fc.pre(users.length > 0 && spaces.length > 0);
        const pick = (items, die) => items[throws[die] % items.length];
        const share = pick(
          events.filter(({ data }) => data.resource),
          2,
        )?.data;
        const user = share?.user ?? pick(users, 0);
        const space = share?.space ?? pick(spaces, 1);
        const at = day(1 + (throws[3] % 17));
        const period = { from: day(1), to: HORIZON };
        // At an earlier position, the user or the space may not be on record yet.
        const position = throws[4] % 2 ? events.length : 1 + (throws[6] % events.length);
        const { knows, decide } = naiveReplay(events.slice(0, position));
        const action = pick(['app.open', 'page.read'].filter(knows), 5);
        const pin = position < events.length ? { atPosition: `${position}` } : {};
        for (const [name, asked] of [
          ['why', { user, space, action, at }],
          ['why', { user, space, action, at, resource: share?.resource ?? 'r1' }],
          ['what', { user, space }],
          ['when', { user, space, action }],
          ['who', { space, action, ...period }],
          ['where', { user, action, ...period }],
        ]) {
          const pack = await audit.pack(tenant, name, { ...asked, ...pin });
          const { answer, replayed } = await verifyPack(pack, audit.keys);
          expect(answer.position).toBe(position);
          if (name === 'why')
            expect(replayed.decision).toBe(
              decide(user, space, action, Date.parse(at), asked.resource),
            );
        }
      }),
      seeded(6),
    );
    const qlik = await ledger.tenantWith(samples('event-'));
    const shared = await audit.pack(qlik, 'why', {
      user: DEV,
      space: FINANCE,
      action: 'app.open',
      resource: 'Budget 2026',
      at: march(14),
    });
    expect((await verifyPack(shared, audit.keys)).answer.decision).toBe('allow');
  }, 3_600_000);

  test('denies a user or a space that came on record only after its position', async () => {
    const { tenant, audit } = await signedLedger([
      ...finance(),
      event(1, 'role.granted', { space: 'late', user: 'newcomer', roles: ['consumer'] }),
    ]);
    for (const late of [{ user: 'newcomer' }, { space: 'late' }]) {
      const pack = await audit.pack(tenant, 'why', {
        ...CLEO_OPENS,
        ...late,
        at: day(3),
        atPosition: '7',
      });
      expect((await verifyPack(pack, audit.keys)).replayed).toMatchObject({
        decision: 'deny',
        position: 7,
      });
    }
  });

  test('fails for any change to it', async () => {
    const { ledger, tenant, audit } = await signedLedger();
    const pack = await audit.pack(tenant, 'check', { ...CLEO_OPENS, at: day(10) });
    const faultOf = async (changes, keys = audit.keys) =>
      (await failureOf(verifyPack({ ...pack, ...changes }, keys))).message;
    expect(await verifyPack(pack, audit.keys)).toMatchObject({
      answer: { decision: 'deny' },
      entries: { length: 5 },
    });
    expect(await faultOf({ answer: { ...pack.answer, decision: 'allow' } })).toContain(
      'differ in decision',
    );
    expect(await faultOf({ answer: { ...pack.answer, userName: 'Eve' } })).toContain(
      'differ in userName',
    );
    expect(await faultOf({ entries: pack.entries.slice(0, -1) })).toContain('differ in decision');
    expect(
      await faultOf({
        entries: pack.entries.map((each) => ({
          ...each,
          entry: each.entry.replace('consumer', 'x'),
        })),
      }),
    ).toMatch(/^Position 6 is not/);
    expect(await faultOf({ entries: pack.entries.toReversed() })).toContain('out of order');
    expect(await faultOf({ tenant: 'other' })).toContain("another tenant's");
    expect(await faultOf({ entries: 7 })).toContain('not a pack');
    expect(
      await faultOf({}, [new CheckpointService(ledger.store, newSigningKey()).publicKey]),
    ).toContain('a key other than');
  });
});
