import { text } from 'node:stream/consumers';
import { KeyService } from '@whocould/auth';
import { verifyExport } from '@whocould/evidence';
import { ProjectionRunner } from '@whocould/projection';
import { exportLog } from '@whocould/storage';
import { installSaboteur, isSabotage } from '../simulation/saboteur';
import { auditOf, verifyLedger, verifyPack } from '../support/audit';
import {
  accessAt,
  erase,
  eraseKeepingDecisions,
  exportOf,
  tracesInRows,
  withoutHashes,
} from '../support/erasure';
import { day, event } from '../support/events';
import { failureOf, openLedger } from '../support/ledger';

const MIRA = 'mira.voss@example.com';
const TRACE = /mira|voss|quill/i;
const OPENS = { space: 'finance', action: 'app.open', at: day(5) };

/** Mira's id is her email. Her licence hangs on a subject that was reassigned, and she gave Ben his role. */
const history = () => [
  event(1, 'space.created', { space: 'finance', type: 'managed', name: 'Finance' }),
  event(1, 'user.created', { user: MIRA, name: 'Mira Voss', email: MIRA, subject: 'IDP\\mvoss' }),
  event(1, 'licence.assigned', { subject: 'idp\\mvoss', licence: 'professional' }),
  event(
    2,
    'role.granted',
    { space: 'finance', user: MIRA, roles: ['consumer'] },
    { id: `grant-${MIRA}` },
  ),
  event(3, 'subject.reassigned', { oldSubject: 'idp\\MVOSS', newSubject: 'okta|quill' }),
  event(4, 'user.updated', { user: MIRA, name: 'Mira Quill' }, { subject: MIRA }),
  event(4, 'space.created', {
    space: 's2',
    type: 'shared',
    owner: MIRA,
    name: "Mira Voss's notes",
  }),
  event(
    4,
    'role.granted',
    { space: 'finance', user: 'ben', roles: ['consumer'] },
    { userid: MIRA },
  ),
  event(8, 'licence.revoked', { subject: 'OKTA|Quill' }),
];

/** What erasure must do on every store whose log can be edited. Each test has a store of its own to search. */
export function describeErasure(makeSettings) {
  async function setUp() {
    const ledger = await openLedger(await makeSettings());
    const events = history();
    return {
      ledger,
      events,
      tenant: await ledger.tenantWith(events),
      audit: await auditOf(ledger),
    };
  }

  describe('erasure', () => {
    test('takes the text out of every table, and leaves each decision and each checkpoint', async () => {
      const { ledger, tenant, audit } = await setUp();
      const late = event(6, 'group.member-added', { group: 'team', user: MIRA });
      await tenant.importFile(JSON.stringify(late), {
        file: 'mira_voss.json',
        sender: 'oidc:okta|quill',
      });
      await tenant.importFile(JSON.stringify({ ...late, id: 'bad', time: 'soon' }), {
        skipInvalid: true,
      });
      await ledger.app
        .get(KeyService)
        .create({ name: 'For Mira Quill', scopes: ['read'], tenants: null }, MIRA);
      const oldPack = await audit.pack(tenant, 'why', { ...OPENS, user: MIRA });
      const { note } = await audit.checkpoints.sign(tenant.name);

      const traces = await tracesInRows(ledger, TRACE);
      const dry = await erase(tenant, MIRA, { dryRun: true });
      expect(await tracesInRows(ledger, TRACE)).toEqual(traces);
      expect(dry).toMatchObject({
        dryRun: true,
        erasure: null,
        texts: [MIRA, 'Mira Voss', 'Mira Quill', 'IDP\\mvoss', 'idp\\MVOSS', 'okta|quill'],
        redacted: 9,
        records: { quarantine: 1, deliveries: 1, imports: 1, runs: 1, keys: 1 },
        within: [{ text: `grant-${MIRA}` }, { text: "Mira Voss's notes", field: 'data.name' }],
        remaining: [],
        notes: [expect.stringContaining('cannot be undone')],
      });

      const done = await eraseKeepingDecisions(tenant, MIRA, { reason: 'Mira Quill asked' });
      const { user } = done;
      expect(done).toEqual({
        ...dry,
        dryRun: false,
        user,
        pseudonym: user,
        erasure: 11,
        position: 12,
      });
      expect(await tracesInRows(ledger, TRACE)).toEqual([]);
      expect(await tenant.decide({ ...OPENS, user })).toBe('allow');
      expect(await tenant.decide({ ...OPENS, user, at: day(8) })).toBe('deny');
      expect(await failureOf(tenant.decide({ ...OPENS, user: MIRA }))).toMatchObject({
        code: 'unknown-user',
      });

      const erasures = [{ position: 11, actor: 'dpo', user, reason: `${user} asked`, redacted: 9 }];
      expect(await verifyLedger(ledger.store, tenant.name, audit.keys, note)).toMatchObject({
        viewsTo: 12,
        erasures,
      });
      const lines = (await exportOf(tenant)).trimEnd().split('\n');
      expect(await verifyExport(lines, note, audit.keys)).toMatchObject({ signedTo: 10, erasures });
      expect((await verifyPack(oldPack, audit.keys)).redactedBy).toEqual([]);
      const pack = await audit.pack(tenant, 'why', { ...OPENS, user, atPosition: '4' });
      expect(withoutHashes(JSON.stringify(pack))).not.toMatch(TRACE);
      expect((await verifyPack(pack, audit.keys)).redactedBy).toMatchObject([
        { position: 11, redacted: 3 },
      ]);
      expect((await failureOf(verifyPack({ ...pack, erasures: [] }, audit.keys))).message).toMatch(
        /no erasure accounts/,
      );
    });

    test('holds for another instance, for what is sent again, and for a restored export', async () => {
      const { ledger, events, tenant, audit } = await setUp();
      const other = (await openLedger(ledger.settings)).tenant(tenant.name);
      await other.record([event(5, 'group.member-added', { group: 'team', user: MIRA })]);
      expect(await other.ask('check', { ...OPENS, user: MIRA })).toMatchObject({
        userName: 'Mira Quill',
      });
      const before = await other.ask('changes');
      const oldExport = await exportOf(tenant);
      const { note } = await audit.checkpoints.sign(tenant.name);
      const { user, position } = await erase(tenant, MIRA);

      expect(await failureOf(other.decide({ ...OPENS, user: MIRA }))).toMatchObject({
        code: 'unknown-user',
      });
      const gone = await failureOf(other.ask('changes', { after: before.cursor }));
      expect(gone).toMatchObject({ code: 'feed-gone', message: expect.stringContaining('erased') });
      expect((await other.ask('changes', { after: gone.details.resumeAfter })).items).toEqual([]);
      const { items } = await other.ask('changes');
      expect(items.map(({ sequence, gained }) => [sequence, gained])).toEqual(
        before.items.map(({ sequence, gained }) => [sequence, gained]),
      );
      expect(JSON.stringify(items)).not.toMatch(TRACE);

      const restored = ledger.tenant();
      await restored.importFile(await exportOf(tenant));
      expect(await exportOf(restored)).toBe(await exportOf(tenant));
      const { root } = await audit.checkpoints.proveInclusion(restored.name, {
        position: '2',
        size: '10',
      });
      expect(note).toContain(root);
      for (const each of [other, restored]) {
        expect(await each.record(events)).toEqual({ accepted: 0, duplicates: 9, position });
        expect(await each.importFile(oldExport)).toMatchObject({ accepted: 0, duplicates: 10 });
        const receipt = await each.record([
          event(5, 'role.revoked', { space: 'finance', user: MIRA }),
          event(5, 'user.updated', { user: MIRA, name: 'M. Quillon' }),
        ]);
        expect(receipt).toMatchObject({ accepted: 2, redacted: 2, warnings: [expect.any(String)] });
        expect(await each.decide({ ...OPENS, user })).toBe('deny');
        await each.importFile(`{"user":"${MIRA}"}`, { skipInvalid: true, file: `${MIRA}.json` });
        expect((await verifyLedger(ledger.store, each.name, audit.keys)).erasures).toHaveLength(1);
      }
      expect(await tracesInRows(ledger, TRACE)).toEqual([]);
    });

    test('an erasure that comes in the middle of a batch, or of an export, mixes nothing', async () => {
      const { ledger, tenant } = await setUp();
      await tenant.append([
        event(5, 'role.granted', { space: 's2', user: MIRA, roles: ['producer'] }),
      ]);
      const { log } = ledger.store;
      const other = (await openLedger(ledger.settings)).tenant(tenant.name);
      // The views are locked meanwhile, so this erasure gets no further than the log.
      jest
        .spyOn(other.app.get(ProjectionRunner), 'catchUp')
        .mockResolvedValueOnce()
        .mockRejectedValue(new Error());
      const read = log.read.bind(log);
      jest.spyOn(log, 'read').mockImplementationOnce(async (...args) => {
        expect(await failureOf(erase(other, MIRA))).toMatchObject({ code: 'erasure-unfinished' });
        return read(...args);
      });
      await tenant.projector.advance(tenant.name, 10);
      await tenant.catchUp();
      expect(await verifyLedger(ledger.store, tenant.name, [])).toMatchObject({ viewsTo: 12 });
      expect(await tracesInRows(ledger, TRACE)).toEqual([]);
      expect(await failureOf(text(exportLog(log, tenant.name, 10)))).toMatchObject({
        code: 'store-busy',
      });
    });

    test('a crash at any step leaves it undone or unfinished, and running it again finishes it', async () => {
      const ledger = await openLedger(await makeSettings());
      const saboteur = installSaboteur();
      const seen = new Set();
      try {
        for (const [kind, step] of [
          ['crash', 3],
          ['crash-after-commit', 1],
        ]) {
          for (let after = 0, hasCrashed = true; hasCrashed && after < 200; after += step) {
            const tenant = await ledger.tenantWith(history());
            const before = {
              log: await exportOf(tenant),
              access: await accessAt(tenant, [9], MIRA, '?'),
            };
            hasCrashed = await saboteur.during({ kind, after }, () =>
              erase(tenant, MIRA).catch((error) =>
                Promise.reject(isSabotage(error.cause) ? error.cause : error),
              ),
            );
            const isUndone = (await exportOf(tenant)) === before.log;
            const isUnfinished = (await ledger.store.erasures.unfinished(tenant.name)) > 0;
            seen.add(isUndone ? 'undone' : isUnfinished ? 'unfinished' : 'done');
            if (!isUndone && !isUnfinished) expect(await tracesInRows(ledger, TRACE)).toEqual([]);

            const { user, erasure, position } = await erase(tenant, MIRA);
            expect({ erasure, position }).toEqual({ erasure: 10, position: 11 });
            expect(await ledger.store.erasures.unfinished(tenant.name)).toBe(0);
            expect(await accessAt(tenant, [11], user, '?')).toEqual(
              before.access.map((row) => row.replace('9', '11')),
            );
          }
        }
      } finally {
        saboteur.remove();
      }
      expect([...seen].sort()).toEqual(['done', 'undone', 'unfinished']);
      expect(await tracesInRows(ledger, TRACE)).toEqual([]);
    });

    test('two at once, and an append between, each see the other', async () => {
      const { ledger, tenant, audit } = await setUp();
      const other = (await openLedger(ledger.settings)).tenant(tenant.name);
      const { note } = await audit.checkpoints.sign(tenant.name);
      const [first, second] = await Promise.all([
        erase(tenant, MIRA),
        erase(other, 'ben'),
        other.append([event(6, 'user.updated', { user: MIRA, email: 'quill@example.org' })]),
      ]);
      await tenant.catchUp();
      const { erasures } = await verifyLedger(ledger.store, tenant.name, audit.keys, note);
      expect(erasures.map(({ user }) => user).sort()).toEqual([first.user, second.user].sort());
      expect(await tracesInRows(ledger, /mira|voss|quill|"ben\b/i)).toEqual([]);
      const pack = await audit.pack(tenant, 'who', OPENS);
      expect((await verifyPack(pack, audit.keys)).redactedBy).toHaveLength(2);
    });
  });
}
