import { Keys } from '@whocould/access';
import { Checkpoints, openSigningKey, Packs, signingKeyPath } from '@whocould/evidence';
import type { Ingestor } from '@whocould/ingest';
import type { Questions, Reader } from '@whocould/queries';
import { Reporter, Retractor, Simulator } from '@whocould/reports';
import type { Settings } from '@whocould/settings';
import type { Store } from '@whocould/storage';
import type { AuditAccess } from './ledger';

export interface LocalParts {
  readonly store: Store;
  readonly settings: Settings;
  readonly reader: Reader;
  readonly questions: Questions;
  readonly ingestor: () => Promise<Ingestor>;
  readonly by: string;
}

export function localAudit({
  store,
  settings,
  reader,
  questions,
  ingestor,
  by,
}: LocalParts): AuditAccess {
  const [reporter, keys] = [new Reporter(store, reader), new Keys(store)];
  const checkpoints = async (): Promise<Checkpoints> => {
    // A second key would leave checkpoints that the ledger's own does not verify.
    const mayCreate = isSigner(settings) && (await store.trees.tenantsWithNotes()).length === 0;
    return new Checkpoints(store, openSigningKey(signingKeyPath(settings), { mayCreate }));
  };
  return {
    report: async (tenant, name, parameters, rules) =>
      (await reporter.run(tenant, name, { parameters, rules, by })).content,
    runs: (tenant, parameters) => reporter.runs(tenant, parameters),
    simulate: async (tenant, parameters, events) =>
      new Simulator(await ingestor(), reader, store.clock).run(tenant, parameters, events),
    retract: async (tenant, parameters) =>
      new Retractor(await ingestor(), reader).run(tenant, parameters, by),
    checkpoint: async (tenant) => (await checkpoints()).sign(tenant),
    pack: async (tenant, name, parameters) =>
      new Packs(store, reader, questions, await checkpoints()).make(tenant, name, parameters, by),
    createKey: (wish) => keys.create(wish, by),
    listKeys: () => keys.list(),
    revokeKey: (id) => keys.revoke(id),
  };
}

/** A shared database is signed by its servers, unless their key is named here. */
export function isSigner({ databaseUrl, signingKeyFile }: Settings): boolean {
  return databaseUrl === undefined || signingKeyFile !== undefined;
}
