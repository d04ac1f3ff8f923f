import { createHash } from 'node:crypto';
import { text } from 'node:stream/consumers';
import { KeyService } from '@whocould/auth';
import { isValidConsistencyProof, isValidInclusionProof } from '@whocould/evidence';
import { exportLog } from '@whocould/storage';
import { auditOf, verifyLedger } from '../support/audit';
import { event, finance } from '../support/events';

const sha = (...parts) =>
  createHash('sha256')
    .update(Buffer.concat(parts.map((part) => Buffer.from(part))))
    .digest();
const bytes = (base64) => Buffer.from(base64, 'base64');

/** The definition in RFC 9162, word for word. */
function naiveRoot(lines) {
  if (lines.length === 1) return sha([0], lines[0]);
  const split = 2 ** Math.floor(Math.log2(lines.length - 1));
  return sha([1], naiveRoot(lines.slice(0, split)), naiveRoot(lines.slice(split)));
}

export function describeEvidence(getLedger) {
  test('the tree is that of the export, and proves inclusion and consistency at every size', async () => {
    const ledger = getLedger();
    const signed = [];
    const tenant = ledger.tenant();
    const { checkpoints, keys } = await auditOf(ledger);
    for (const length of [1, 1, 13, 1, 1, 238, 1, 45]) {
      await tenant.append(
        Array.from({ length }, (_, n) => event(1, 'user.created', { user: `u${n}` })),
      );
      signed.push(await checkpoints.sign(tenant.name));
    }
    const lines = (await text(exportLog(ledger.store.log, tenant.name, 301))).trimEnd().split('\n');
    const headOf = (size) => ({ size, root: naiveRoot(lines.slice(0, size)) });
    for (const [index, { size, root }] of signed.entries()) {
      expect(bytes(root)).toEqual(headOf(size).root);
      for (const { size: earlier } of signed.slice(0, index + 1)) {
        const included = await checkpoints.proveInclusion(tenant.name, {
          position: `${earlier}`,
          size: `${size}`,
        });
        expect(
          isValidInclusionProof(
            sha([0], lines[earlier - 1]),
            earlier - 1,
            included.proof.map(bytes),
            headOf(size),
          ),
        ).toBe(true);
        const { proof } = await checkpoints.proveConsistency(tenant.name, {
          earlierSize: `${earlier}`,
          size: `${size}`,
        });
        expect(isValidConsistencyProof(headOf(earlier), headOf(size), proof.map(bytes))).toBe(true);
      }
    }
    expect(await verifyLedger(ledger.store, tenant.name, keys, signed[2].note)).toMatchObject({
      entries: 301,
      signedTo: 301,
      checkpoints: 9,
    });
  });

  test('the audit trail has the first sender of each event, each report, and each key', async () => {
    const ledger = getLedger();
    const events = finance();
    const tenant = ledger.tenant();
    await ledger.ingestor.ingestBatch(
      tenant.name,
      Buffer.from(JSON.stringify(events.slice(0, 2))),
      'first',
    );
    await tenant.append(events.slice(0, 3));
    await ledger.ingestor.ingestBatch(
      tenant.name,
      Buffer.from(JSON.stringify(events.slice(0, 4))),
      'second',
    );
    await tenant.record([]);
    expect((await tenant.all('events')).map(({ sentBy }) => sentBy)).toEqual([
      'first',
      'first',
      null,
      'second',
    ]);
    await (await auditOf(ledger)).report(tenant, 'access-review', {});
    expect(await ledger.store.trail.listReportRuns(tenant.name, 0, 9)).toMatchObject([
      { run: 1, by: 'test', report: 'access-review', position: 4 },
    ]);
    const keys = ledger.app.get(KeyService);
    const { id, key } = await keys.create(
      { name: 'one', scopes: ['read'], tenants: [tenant.name] },
      'test',
    );
    expect(await keys.revoke(id)).toMatchObject({ status: 'revoked', tenants: [tenant.name] });
    expect(JSON.stringify(await ledger.store.keys.list())).not.toContain(key);
  });
}
