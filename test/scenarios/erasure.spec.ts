import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { DatabaseSync } from '@photostructure/sqlite';
import { KeyService } from '@whocould/auth';
import { readSettings } from '@whocould/config';
import { verifyExport } from '@whocould/evidence';
import { SavedMappingsService } from '@whocould/ingest';
import { ProjectionRunner } from '@whocould/projection';
import { QlikSyncFactory } from '@whocould/qlik';
import { verifyPackage } from '@whocould/reviews';
import { ERASURE_LAYOUT } from '../../apps/cli/src/output/erasure-layout';
import { auditOf, verifyLedger } from '../support/audit';
import {
  accessAt,
  erase,
  eraseKeepingDecisions,
  exportOf,
  tracesInFiles,
  tracesInRows,
} from '../support/erasure';
import { CLEO_OPENS, day, event, finance, ndjson } from '../support/events';
import { startStandIn } from '../support/eventstore-stand-in';
import { embeddedSettings, failureOf, openLedger } from '../support/ledger';
import { codeTenant, importing, table } from '../support/lists';
import { asAuditItem, CLEO, march, qlikEvent, samples } from '../support/qlik-samples';
import { API_KEY, listsOf, startQlik } from '../support/qlik-stand-in';
import { reviewer, startReview } from '../support/reviews';

const TRACE = /cleo|marsh/i;

let ledger, tenant;
beforeEach(async () => {
  ledger = await openLedger();
  tenant = importing(ledger, ledger.tenant());
});
afterEach(() => ledger.store.close());

function execute(sql) {
  const database = new DatabaseSync(join(ledger.settings.data, 'log.sqlite'));
  database.exec(`drop trigger if exists entries_no_update; ${sql}`);
  database.close();
}

describe('whose text it is', () => {
  test('a namesake, a lookalike and a space that is spelt alike keep theirs, and the answer says so', async () => {
    await tenant.record([
      ...finance(),
      event(1, 'user.created', { user: 'u2', name: 'Cleo Marsh' }),
      event(1, 'space.created', { space: 'cleo', type: 'managed', owner: 'cleo' }),
      event(
        2,
        'role.granted',
        { space: 'cleo', user: 'Cleo', roles: ['consumer'] },
        { userid: 'Cleo' },
      ),
      event(
        2,
        'group.member-added',
        { group: 'cleo', user: 'cleo' },
        { userid: 'cleo.king@example.com' },
      ),
    ]);
    const { remaining } = await eraseKeepingDecisions(tenant, 'cleo');
    expect(remaining.map(({ field, text }) => `${field} ${text}`).sort()).toEqual([
      'data.group cleo',
      'data.name Cleo Marsh',
      'data.space cleo',
      'data.user Cleo',
      'userid Cleo',
      'userid cleo.king@example.com',
    ]);
    expect(await tenant.ask('check', { ...CLEO_OPENS, user: 'u2' })).toMatchObject({
      userName: 'Cleo Marsh',
    });
  });

  test('the rest of a batch that was paused reaches the feed with its causes', async () => {
    await tenant.record(finance());
    const { position } = await tenant.append(
      ['bo', 'cleo', 'di'].flatMap((user) => [
        event(20, 'licence.assigned', { user, licence: 'professional' }),
        event(20, 'role.granted', { space: 'finance', user, roles: ['facilitator'] }),
      ]),
    );
    const pausing = { shouldPause: () => Promise.resolve(true) };
    const projector = tenant.newProjector({ usersPerChunk: 1 });
    expect(await projector.advance(tenant.name, position, pausing)).toBeLessThan(position);
    // As if the batch had begun after the erasure's own wait for the views.
    jest.spyOn(ledger.app.get(ProjectionRunner), 'catchUp').mockResolvedValueOnce(position);

    const { user } = await erase(tenant, 'cleo', { id: 'replace' });
    const late = (await tenant.all('changes', {})).filter(({ from }) => from === day(20));
    expect(late.map((each) => [each.user, each.causes.length > 0]).sort()).toEqual(
      ['bo', 'di', user].map((each) => [each, true]).sort(),
    );
  });

  test('an opaque id stays until asked, and further text can be added later', async () => {
    await tenant.record([
      event(1, 'user.created', { user: 'u17', name: '王芳' }),
      event(1, 'space.created', {
        space: 's',
        type: 'shared',
        owner: 'u17',
        name: '王芳的空间 (Fanny)',
      }),
    ]);
    const { user, pseudonym } = await eraseKeepingDecisions(tenant, 'u17');
    expect(user).toBe('u17');
    expect(await erase(tenant, 'u17')).toMatchObject({ erasure: 3, redacted: 0, position: 4 });
    expect(
      await eraseKeepingDecisions(tenant, 'u17', { id: 'replace', also: ['Fanny'] }),
    ).toMatchObject({
      user: pseudonym,
      erasure: 5,
    });
    expect(tracesInFiles(ledger.settings.data, /王芳|Fanny|"u17/)).toEqual([]);
    expect((await verifyLedger(ledger.store, tenant.name, [])).erasures).toMatchObject([
      { user: pseudonym, redacted: 2 },
      { user: pseudonym, redacted: 3 },
    ]);
  });

  test('someone who only made changes can be erased, and a typing slip erases nobody', async () => {
    await tenant.record([event(1, 'user.created', { user: 'ben' }, { userid: 'cleo' })]);
    expect(await failureOf(erase(tenant, 'bne'))).toMatchObject({ code: 'unknown-user' });
    const { user } = await erase(tenant, 'cleo');
    expect((await tenant.all('events'))[0]).toMatchObject({ event: { userid: user } });
  });

  test('another tenant keeps its own', async () => {
    const other = await ledger.tenantWith(finance());
    const before = await exportOf(other);
    await tenant.record(finance());
    await erase(tenant, 'cleo');
    expect(await exportOf(other)).toBe(before);
    expect(await other.record([event(3, 'user.deleted', { user: 'cleo' })])).not.toHaveProperty(
      'redacted',
    );
  });
});

describe('the same input again', () => {
  const HEADER = 'user,name,email,space,role,from,to,granted_by';
  const SHEETS = [
    table(HEADER, [
      'cleo,Cleo Marsh,cleo@example.com,app,read,2025-01-02,2025-01-20,',
      'ben,Ben,ben@example.com,app,write,2025-01-03,,Cleo Marsh',
    ]),
    table('user,space,role,from', [
      'Cleo Marsh,web,write,2025-01-04',
      'CLEO@example.com,doc,read,2025-01-04',
    ]),
  ];

  test('a sheet adds nothing, whether it gives an id, a name or an email, and also after a restore', async () => {
    tenant = await codeTenant(ledger);
    for (const sheet of SHEETS) await tenant.importFile(sheet, { spaceType: 'repo' });
    const { user } = await eraseKeepingDecisions(tenant, 'cleo');
    const restored = ledger.tenant();
    await restored.importFile(await exportOf(tenant));
    for (const each of [tenant, restored]) {
      for (const sheet of SHEETS)
        expect(await each.importFile(sheet, { spaceType: 'repo' })).toMatchObject({ accepted: 0 });
    }
    await tenant.retract({ import: '3' });
    expect(await tenant.allowed(5, { space: 'web' })).toEqual([]);
    await tenant.importFile(SHEETS[1], { spaceType: 'repo' });
    expect(await tenant.allowed(5, { space: 'web' })).toEqual([user]);
    expect(tracesInFiles(ledger.settings.data, TRACE)).toEqual([]);
  });

  test('after someone who was only an actor is erased, a list still means the user with that email', async () => {
    tenant = await codeTenant(ledger);
    await tenant.record([
      event(1, 'user.created', { user: 'u1', email: 'cleo@example.com' }),
      event(1, 'user.created', { user: 'ben' }, { userid: 'cleo@example.com' }),
    ]);
    const list = table('user,space,role', ['cleo@example.com,app,read']);
    await tenant.list(2, list);
    await eraseKeepingDecisions(tenant, 'cleo@example.com');
    await tenant.list(4, list);
    expect(await tenant.allowed(5)).toEqual(['u1']);

    const { user } = await eraseKeepingDecisions(tenant, 'u1');
    await tenant.list(6, list);
    await tenant.list(8, list.replace('cleo', 'CLEO'));
    for (const date of [7, 9]) expect(await tenant.allowed(date)).toEqual([user]);
    expect(tracesInFiles(ledger.settings.data, TRACE)).toEqual([]);
  });

  test('two erased namesakes are still told apart by email, and their name alone is refused', async () => {
    tenant = await codeTenant(ledger);
    await tenant.record(
      ['u1', 'u2'].map((user) =>
        event(1, 'user.created', { user, name: 'Cleo Marsh', email: `${user}@example.com` }),
      ),
    );
    await erase(tenant, 'u1');
    const { user } = await erase(tenant, 'u2');
    await expect(tenant.list(2, table('user,space,role', ['Cleo Marsh,app,read']))).rejects.toThrow(
      '1 row cannot be accepted',
    );
    await tenant.list(2, table('user,email,space,role', ['Cleo Marsh,u2@example.com,app,read']));
    expect(await tenant.allowed(3)).toEqual([user]);
    expect(tracesInFiles(ledger.settings.data, TRACE)).toEqual([]);
  });

  test('a list goes on under the pseudonym: repeated, continued, filled in and retracted', async () => {
    const twin = await codeTenant(ledger);
    tenant = await codeTenant(await openLedger());
    const list = (...rows) =>
      table('user,name,space,role', ['ben,Ben,app,read', 'ann,Ann,app,read', ...rows]);
    for (const each of [tenant, twin]) {
      await each.list(2, list('cleo,Cleo Marsh,app,read'));
      await each.list(10, list('cleo,Cleo Marsh-Lund,app,write'));
    }
    const { user } = await eraseKeepingDecisions(tenant, 'cleo');
    expect(await tenant.list(10, list('cleo,Cleo Marsh-Lund,app,write'))).toMatchObject({
      accepted: 0,
    });
    const now = async (each, id) =>
      (await accessAt(each, [await each.store.log.head(each.name)], id, '?')).map((row) =>
        row.replace(/^\d+/, ''),
      );
    for (const step of [
      (each) => each.list(15, list('Cleo Marsh,,app,write')),
      (each) => each.list(20, list()),
      (each) => each.list(6, list()),
      (each) => each.retract({ import: '3' }),
    ]) {
      expect((await step(tenant)).list).toEqual((await step(twin)).list);
      expect(await now(tenant, user)).toEqual(await now(twin, 'cleo'));
    }
    expect(await tracesInRows(tenant, TRACE)).toEqual([]);
  });

  test('a retraction still holds for an event whose id was personal, and the file can be imported again', async () => {
    const grant = { space: 'finance', user: 'cleo', roles: ['consumer'] };
    const file = ndjson([
      event(12, 'role.granted', grant, { id: 'cleo@example.com/1', source: 'hr/cleo' }),
    ]);
    await tenant.record([
      ...finance(),
      event(1, 'event.retracted', {
        source: 'test',
        id: 'for-cleo',
        reason: 'Cleo Marsh never asked',
      }),
    ]);
    await tenant.importFile(file);
    await tenant.retract({ import: 'last' });
    const { user } = await eraseKeepingDecisions(tenant, 'cleo');
    const decide = () => tenant.decide({ ...CLEO_OPENS, user, at: day(15) });
    await tenant.record([event(11, 'role.granted', grant, { id: 'for-cleo' })]);
    expect(await decide()).toBe('deny');
    expect(await tenant.retract({ positions: '9' })).toMatchObject({ retracted: 0 });
    expect(await tenant.importFile(file)).toMatchObject({ accepted: 1 });
    expect(await tenant.importFile(file)).toMatchObject({ accepted: 0 });
    expect(await decide()).toBe('allow');
    expect(tracesInFiles(ledger.settings.data, TRACE)).toEqual([]);
  });

  test('a quarantined message loses the text, and can still be stored for the right person', async () => {
    await tenant.record(finance());
    const revocation = event(4, 'role.revoked', { space: 'finance', user: 'cleo' });
    const payloads = [
      Buffer.from(JSON.stringify(revocation)),
      Buffer.from('{"name": "Cleo M\\u0061rsh", broken'),
      Buffer.from('Cleo Marsh \xe9', 'latin1'),
      Buffer.from('{"user":"cleo"}', 'utf16le'),
    ];
    const deliver = async (offset) => {
      const messages = payloads.map((payload) => ({ payload, origin: { offset } }));
      await ledger.quarantine.add((await ledger.messages.ingest(messages)).rejections);
    };
    await deliver(1);
    const files = () =>
      ['', '-wal']
        .map((end) => readFileSync(join(ledger.settings.data, `log.sqlite${end}`)))
        .join();
    expect(files()).toContain(payloads[0].toString('base64'));
    const { user, records } = await erase(tenant, 'cleo');
    expect(files()).not.toContain(payloads[0].toString('base64'));
    expect(records).toEqual({ quarantine: 4 });
    await deliver(2);
    const { items } = await ledger.quarantine.list({}, 100);
    expect(items.map(({ payload }) => payload.includes(user))).toEqual(Array(8).fill(true));
    await ledger.quarantine.retry(1, { tenant: tenant.name });
    await tenant.catchUp();
    expect(await tenant.decide({ ...CLEO_OPENS, user, at: day(5) })).toBe('deny');
  });

  test.each(['keep', 'replace'])(
    "Qlik's events and lists change nothing, with --id %s",
    async (id) => {
      let now = march(1);
      const clock = () => Date.parse(now);
      const qlik = await startQlik(clock);
      const own = await openLedger(undefined, { clock });
      tenant = own.tenant();
      const settings = readSettings({ qlikUrl: qlik.url, qlikApiKey: API_KEY }, {});
      const sync = (options) =>
        own.app
          .get(QlikSyncFactory)
          .create(tenant.name, settings, new AbortController().signal)
          .runOnce({ snapshot: true, ...options });
      await sync();
      now = march(31);
      const renamed = qlikEvent(march(1, 7), 'core.user.updated', {
        id: CLEO,
        name: 'Cleo Marsh',
        picture: 'https://pictures.example/7f3a9c',
        _updates: [{ path: '/name', oldValue: 'Clementine Hart', newValue: 'Cleo Marsh' }],
      });
      const withoutId = { ...renamed, id: undefined, time: march(1, 8) };
      Object.assign(qlik, {
        audits: [
          asAuditItem(renamed),
          ...samples('audits-page')
            .flatMap(({ data }) => data)
            .reverse(),
        ],
        lists: listsOf('0331'),
      });
      const copies = [...samples('event-'), ...samples('legacy-'), renamed, withoutId];
      await tenant.record(copies);
      await sync();
      await tenant.catchUp();
      const { remaining } = await eraseKeepingDecisions(tenant, CLEO, { id });
      expect(remaining).toEqual([]);

      now = march(31, 9);
      expect(await sync({ since: Date.parse(march(1)) })).toMatchObject({
        accepted: 0,
        quarantined: 0,
        snapshot: { differences: 0 },
      });
      expect(await tenant.record(copies)).toMatchObject({ accepted: 0 });
      const trace = new RegExp(
        `cleo|marsh|clementine|7f3a9c${id === 'replace' ? `|${CLEO}` : ''}`,
        'i',
      );
      expect(tracesInFiles(own.settings.data, trace)).toEqual([]);
      expect(await tracesInRows(own, trace)).toEqual([]);
      await own.tenant().importFile(await exportOf(tenant));
    },
  );
});

describe('the other places that name a person', () => {
  test('data that came as a string or in base64', async () => {
    const text = JSON.stringify({ user: 'cleo', name: 'Clementine Hart' });
    const encoded = [
      event(3, 'user.updated', text.replace('Hart', 'Lund')),
      event(4, 'user.updated', undefined, { data_base64: Buffer.from(text).toString('base64') }),
    ];
    await tenant.record([...finance(), ...encoded]);
    const { user, texts } = await eraseKeepingDecisions(tenant, 'cleo');
    expect(texts).toEqual(expect.arrayContaining(['Clementine Hart', 'Clementine Lund']));
    const [, { event: stored }] = await tenant.all('events', { type: 'user.updated' });
    expect(JSON.parse(Buffer.from(stored.data_base64, 'base64'))).toEqual({ user, name: user });
    expect(await tenant.record(encoded)).toMatchObject({ duplicates: 2 });
    expect(tracesInFiles(ledger.settings.data, /cleo|clementine/)).toEqual([]);
  });

  test('a saved mapping, and a key that is tied to them', async () => {
    await tenant.record(finance());
    const mappings = ledger.app.get(SavedMappingsService);
    await mappings.save(tenant.name, 'hr', { mapValue: ['user:CM=cleo'] });
    const keys = ledger.app.get(KeyService);
    await keys.create(
      { name: 'Reviews', scopes: ['read'], tenants: [tenant.name], user: 'cleo' },
      'ada',
    );
    const { user } = await erase(tenant, 'cleo');
    expect(await mappings.list(tenant.name)).toMatchObject([
      { options: { mapValue: [`user:CM=${user}`] } },
    ]);
    expect((await keys.list()).items).toMatchObject([{ user }]);
    expect(tracesInFiles(ledger.settings.data, TRACE)).toEqual([]);
  });

  test('apps and use, whose ids come from the user and may be retracted', async () => {
    const opened = (day) =>
      qlikEvent(march(day), 'v1.app.opened', { id: 'budget' }, { userid: 'cleo' });
    const acts = [opened(2), opened(3), opened(4)];
    await tenant.record([
      ...finance(),
      event(2, 'app.created', {
        app: 'budget',
        space: 'finance',
        owner: 'cleo',
        name: 'Budget, by Cleo Marsh',
      }),
      event(3, 'user.updated', { user: 'cleo', groupsInDoubt: true }),
      event(3, 'access.used', { user: 'cleo', space: 'finance', action: 'app.open' }),
    ]);
    await tenant.importFile(ndjson(acts));
    await tenant.retract({ positions: '11-12' });
    await tenant.importFile(ndjson(acts.slice(0, 1)), { restoreRetracted: true });
    const before = await tenant.all('usage');
    expect(before).toHaveLength(3);
    const { user } = await eraseKeepingDecisions(tenant, 'cleo');
    expect(await tenant.record([...acts, opened(4)])).toMatchObject({ accepted: 0 });
    expect(await tenant.all('usage')).toMatchObject(before.map(({ time }) => ({ time, user })));
    expect(tracesInFiles(ledger.settings.data, TRACE)).toEqual([]);
    await verifyLedger(ledger.store, tenant.name, []);
  });

  test('a review goes on under the pseudonyms, and its package verifies', async () => {
    await tenant.record(finance().slice(0, -1));
    const review = await startReview(tenant);
    const { id: item } = await review.find('cleo', 'finance');
    await review.decide(
      [{ item, decision: 'revoke', reason: 'Cleo Marsh has left' }],
      reviewer('ada'),
    );
    const old = await review.package();
    const { user } = await erase(tenant, 'cleo');
    const { user: ada } = await erase(tenant, 'ada');
    expect(await review.find(user, 'finance')).toMatchObject({
      id: item,
      reviewer: ada,
      decision: 'revoke',
      removal: 'pending',
    });
    expect((await review.lateChanges()).items).toEqual([]);
    await tenant.record([
      event(new Date().toISOString(), 'role.revoked', { space: 'finance', user: 'cleo' }),
    ]);
    expect(await review.find(user, 'finance')).toMatchObject({ removal: 'verified' });
    await review.close();

    const { bytes, keys } = await review.package();
    expect(verifyPackage(bytes, keys).redactedBy.map((each) => each.user)).toEqual([user, ada]);
    expect(verifyPackage(old.bytes, keys).redactedBy).toEqual([]);
    expect(tracesInFiles(ledger.settings.data, /cleo|marsh|brandt|[:"]ada\b/)).toEqual([]);
    await ledger.tenant().importFile(await exportOf(tenant));
  });
});

describe('the proof', () => {
  let audit, note, lines, original;
  beforeEach(async () => {
    await tenant.record(finance());
    audit = await auditOf(ledger);
    ({ note } = await audit.checkpoints.sign(tenant.name));
    original = (await exportOf(tenant)).trimEnd().split('\n');
    await erase(tenant, 'cleo');
    lines = (await exportOf(tenant)).trimEnd().split('\n');
  });

  test('a redaction that no erasure accounts for fails, in an export and in its restore', async () => {
    const { leafHash } = await audit.checkpoints.proveInclusion(tenant.name, { position: '3' });
    const forged = lines[2]
      .replace('professional', 'none')
      .replace(',"position"', `,"originalLeaf":"${leafHash}","position"`);
    for (const [changed, message] of [
      [lines.with(2, forged), 'Position 3 is redacted in a way that no erasure accounts for.'],
      [
        lines.with(5, lines[5].replace('consumer', 'facilitator')),
        'Position 6 is redacted in a way',
      ],
      [lines.slice(0, 7), 'Position 2 is redacted in a way'],
      [
        lines.with(5, original[5]),
        'Position 6 is not redacted, though the erasure at position 8 says so.',
      ],
      [[...original, lines[7]], 'The erasure at position 8 does not list all'],
    ]) {
      const failure = { message: expect.stringContaining(message) };
      expect(await failureOf(verifyExport(changed, note, audit.keys))).toMatchObject({
        code: 'tampered',
        ...failure,
      });
      const target = ledger.tenant();
      expect(await failureOf(target.importFile(changed.join('\n')))).toMatchObject(failure);
      expect(await ledger.store.log.head(target.name)).toBe(0);
    }
  });

  test('a redacted entry that is changed in the store fails, and no later erasure vouches for it', async () => {
    execute(
      `update entries set event = replace(event, 'consumer', 'facilitator') where position = 6`,
    );
    expect((await failureOf(verifyLedger(ledger.store, tenant.name, audit.keys))).message).toMatch(
      /^Position 6 is redacted/,
    );
    expect(await failureOf(erase(tenant, 'ada'))).toMatchObject({ code: 'tampered' });
    expect(await ledger.store.log.head(tenant.name)).toBe(9);
  });

  test('a copy from before the erasure does not take the newer export, which would leave its text', async () => {
    const copy = ledger.tenant();
    await copy.importFile(original.join('\n'));
    expect((await failureOf(copy.importFile(lines.join('\n')))).message).toMatch(
      /erasure that the stored log lacks/,
    );
  });

  test('an erasure cannot be sent or retracted', async () => {
    const { event: erasure } = JSON.parse(lines[7]);
    const retraction = event(1, 'event.retracted', {
      source: erasure.source,
      id: erasure.id,
      reason: 'No',
    });
    for (const each of [{ ...erasure, source: 'hr' }, retraction])
      expect((await failureOf(tenant.append([each]))).details.errors[0].message).toMatch(
        /belongs to an erasure/,
      );
    expect(await tenant.retract({ positions: '8-9' })).toMatchObject({ retracted: 0 });
  });

  test('a log in EventStoreDB refuses, and names the way round', async () => {
    const { url } = await startStandIn();
    const streams = await openLedger({ ...embeddedSettings(), eventstoreUrl: url });
    expect((await failureOf(erase(await streams.tenantWith(finance()), 'cleo'))).message).toMatch(
      /cannot be edited, so nothing was erased. Export the tenant/,
    );
    expect((await failureOf(streams.tenant().importFile(lines.join('\n')))).message).toMatch(
      /has an erasure/,
    );
  });
});

test('it is not done while a reader still needs the old pages of a file', async () => {
  await tenant.record(finance());
  const reader = new DatabaseSync(join(ledger.settings.data, 'views.sqlite'));
  reader.exec('begin; select * from labels');
  const erasing = erase(tenant, 'cleo');
  while ((await ledger.store.views.position(tenant.name)) < 9) await sleep(10);
  expect(await Promise.race([erasing, sleep(300, 'waiting')])).toBe('waiting');
  expect(await ledger.store.erasures.unfinished(tenant.name)).toBe(8);
  expect((await tenant.ask('findings', { finding: 'unfinished-erasure' })).items).toMatchObject([
    { message: expect.stringMatching(/again for the user erased-/), positions: [8] },
  ]);
  reader.exec('rollback');
  await erasing;
  expect((await tenant.ask('findings', { finding: 'unfinished-erasure' })).items).toEqual([]);
  expect(tracesInFiles(ledger.settings.data, TRACE)).toEqual([]);
  reader.close();
});

test('only a user is said to keep their access on record', async () => {
  await tenant.record([
    ...finance(),
    event(3, 'user.updated', { user: 'ada' }, { userid: 'Bo Ek' }),
  ]);
  const lastLine = async (user) => ERASURE_LAYOUT.opening(await erase(tenant, user)).at(-1);
  expect(await lastLine('cleo')).toMatch(/^Their access stays on record under --user erased-/);
  expect(await lastLine('Bo Ek')).toMatch(
    /^No user has this id.* under erased-\w+\. If .* erase that user too\.$/,
  );
});

test.each([
  ['access.used', { user: 'visitor', space: 'finance', action: 'app.open' }],
  ['app.created', { app: 'budget', space: 'finance', owner: 'visitor' }],
])('someone whom only %s names can be erased', async (type, data) => {
  await tenant.record([...finance(), event(3, type, data)]);
  expect(await erase(tenant, 'visitor')).toMatchObject({ isUser: false, redacted: 1 });
  expect(await exportOf(tenant)).not.toContain('visitor');
});
