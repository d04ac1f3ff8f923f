import { generateKeyPairSync } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { Checkpoints, Packs } from '@whocould/evidence';
import { Reporter, Simulator } from '@whocould/reports';

export const newSigningKey = () => generateKeyPairSync('ed25519').privateKey;

/** Reports, proofs and simulations on an open ledger. */
export function auditOf({ store, reader, questions, ingestor }) {
  const checkpoints = new Checkpoints(store, newSigningKey());
  const packs = new Packs(store, reader, questions, checkpoints);
  const file = async ({ name: tenant }, name, parameters, rules) =>
    buffer(
      (await new Reporter(store, reader).run(tenant, name, { parameters, rules, by: 'test' }))
        .content,
    );
  return {
    checkpoints,
    keys: [checkpoints.publicKey],
    file,
    report: async (...args) => JSON.parse(await file(...args)),
    pack: async ({ name: tenant }, name, parameters) =>
      JSON.parse(JSON.stringify(await packs.make(tenant, name, parameters, 'test'))),
    async simulate({ name: tenant }, events, parameters = {}) {
      const [simulator, items] = [new Simulator(ingestor, reader, store.clock), []];
      for (let after; after !== null;) {
        const page = await simulator.run(
          tenant,
          { limit: '20', ...parameters, after },
          Buffer.from(JSON.stringify(events)),
        );
        items.push(...page.items);
        after = page.next;
      }
      return items;
    },
  };
}
