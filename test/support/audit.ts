import { generateKeyPairSync } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import * as evidence from '@whocould/evidence';
import { loadEventCatalog, loadEvidence } from '@whocould/ledger';
import { ReportService, SimulationService } from '@whocould/reports';

export const newSigningKey = () => generateKeyPairSync('ed25519').privateKey;

let catalog;
export const verifyPack = async (pack, keys) =>
  evidence.verifyPack(pack, keys, await (catalog ??= loadEventCatalog()));
export const verifyLedger = async (store, ...rest) =>
  evidence.verifyLedger(store, await (catalog ??= loadEventCatalog()), ...rest);

/** Reports, proofs and simulations on an open ledger. */
export async function auditOf({ app }) {
  const { checkpoints, packs } = await loadEvidence(app, newSigningKey());
  const file = async ({ name: tenant }, name, parameters, rules) =>
    buffer(
      (await app.get(ReportService).run(tenant, name, { parameters, rules, by: 'test' })).content,
    );
  return {
    checkpoints,
    keys: [checkpoints.publicKey],
    file,
    report: async (...args) => JSON.parse(await file(...args)),
    pack: async ({ name: tenant }, name, parameters) =>
      JSON.parse(JSON.stringify(await packs.create(tenant, name, parameters, 'test'))),
    async simulate({ name: tenant }, events, parameters = {}) {
      const items = [];
      for (let after; after !== null;) {
        const page = await app
          .get(SimulationService)
          .run(tenant, { limit: '20', ...parameters, after }, Buffer.from(JSON.stringify(events)));
        items.push(...page.items);
        after = page.next;
      }
      return items;
    },
  };
}
