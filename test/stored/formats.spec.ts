// PostgreSQL's turn is in test/services.
import { PublicKey, verifyExport, verifyPack } from '@whocould/evidence';
import { loadEventCatalog } from '@whocould/ledger';
import { verifyPackage } from '@whocould/reviews';
import { toCanonicalEntry } from '@whocould/storage';
import { openLedger } from '../support/ledger';
import { scratchFolder } from '../support/scratch';
import { expectToSurviveKills } from './killed-upgrade';
import { expectToOpenWhole } from './opens-whole';
import {
  FORMATS,
  KINDS,
  storedFile,
  storedNames,
  storedNotes,
  unpackStreams,
} from './stored-ledger';

const checkpointOf = (format, kind, tenant) =>
  storedNotes(format, kind).answers[`/v1/tenants/${tenant}/checkpoint?`];

async function exportOf({ store }, tenant) {
  const entries = await store.log.read(tenant, 0, 1000);
  return entries.map(toCanonicalEntry);
}

describe.each(FORMATS)('%s', (format) => {
  test.each(['sqlite', 'eventstore'])('the ledger on %s opens whole', (kind) =>
    expectToOpenWhole(format, kind),
  );

  test.each(KINDS)('the packs and exports from %s hold, and the exports restore', async (kind) => {
    const keys = [PublicKey.parse(checkpointOf(format, kind, 'own').publicKey)];
    const catalog = await loadEventCatalog();
    const ledger = await openLedger();
    const exports = storedNames(format, `${kind}-(?:(\\w+)-)?export\\.ndjson`);
    expect(exports).not.toEqual([]);
    for (const [name, tenant = 'own'] of exports) {
      const { note, size } = checkpointOf(format, kind, tenant);
      await ledger.tenant(tenant).importFile(storedFile(format, name));
      expect(await verifyExport(await exportOf(ledger, tenant), note, keys)).toMatchObject({
        entries: size,
        signedTo: size,
      });
      const pack = JSON.parse(storedFile(format, name.replace('export.ndjson', 'pack.json')));
      expect((await verifyPack(pack, keys, catalog)).replayed.decision).toBe(pack.answer.decision);
    }
    if (format === 'format-1') return;
    const { manifest } = verifyPackage(storedFile(format, `${kind}-review.zip`), keys);
    expect(manifest.totals).toMatchObject({ kept: 1, revoked: 1 });
  });

  test('the streams alone give the same log and answers', async () => {
    const eventstoreUrl = await unpackStreams(format);
    const ledger = await openLedger({ data: scratchFolder(), eventstoreUrl });
    const { answers } = storedNotes(format, 'eventstore');
    for (const { tenant } of answers['/v1/tenants'].items) {
      const { note, size, publicKey } = checkpointOf(format, 'eventstore', tenant);
      const keys = [PublicKey.parse(publicKey)];
      expect((await verifyExport(await exportOf(ledger, tenant), note, keys)).entries).toBe(size);
      await ledger.tenant(tenant).catchUp();
    }
    const questions = Object.keys(answers).filter((path) => /\/(check|what|when)\?/.test(path));
    expect(questions).not.toEqual([]);
    for (const path of questions) {
      const { pathname, searchParams } = new URL(path, 'http://127.0.0.1');
      const [tenant, question] = pathname.split('/').slice(3);
      // The quarantine is not in the streams.
      const caveats = answers[path].caveats?.filter(({ kind }) => kind !== 'quarantine');
      expect(
        await ledger.tenant(tenant).ask(question, Object.fromEntries(searchParams)),
      ).toMatchObject({ ...answers[path], ...(caveats && { caveats }) });
    }
  });
});

test('an upgrade on SQLite that is killed three times finishes at the next start', () =>
  expectToSurviveKills('sqlite'));
