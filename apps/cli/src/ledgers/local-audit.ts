import type { INestApplicationContext } from '@nestjs/common';
import { CreateKeyDto, Keys } from '@whocould/auth';
import type { Settings } from '@whocould/config';
import { openSigningKey, signingKeyPath } from '@whocould/evidence';
import { loadEvidence } from '@whocould/ledger';
import { DutyRulesPipe, Reporter, Retractor, Simulator } from '@whocould/reports';
import { Store } from '@whocould/storage';
import { validateDto } from '@whocould/validation';
import type { AuditAccess } from './ledger';

/** `by` names the caller in the audit trail. */
export function localAudit(
  app: INestApplicationContext,
  settings: Settings,
  by: string,
): AuditAccess {
  const reporter = app.get(Reporter);
  const keys = app.get(Keys);
  const evidence = async (): ReturnType<typeof loadEvidence> => {
    // A second key would leave checkpoints that the ledger's own does not verify.
    const mayCreate =
      isSigner(settings) && (await app.get(Store).trees.tenantsWithNotes()).length === 0;
    return loadEvidence(app, openSigningKey(signingKeyPath(settings), { mayCreate }));
  };
  return {
    async report(tenant, name, parameters, file) {
      const rules = file === undefined ? undefined : await new DutyRulesPipe().transform(file);
      return (await reporter.run(tenant, name, { parameters, rules, by })).content;
    },
    runs: (tenant, parameters) => reporter.runs(tenant, parameters),
    simulate: (tenant, parameters, events) => app.get(Simulator).run(tenant, parameters, events),
    retract: (tenant, parameters) => app.get(Retractor).run(tenant, parameters, by),
    checkpoint: async (tenant) => (await evidence()).checkpoints.sign(tenant),
    pack: async (tenant, name, parameters) =>
      (await evidence()).packs.make(tenant, name, parameters, by),
    createKey: async (key) => keys.create(await validateDto(CreateKeyDto, key), by),
    listKeys: () => keys.list(),
    revokeKey: (id) => keys.revoke(id),
  };
}

/** A shared database is signed by its servers, unless their key is named here. */
export function isSigner({ databaseUrl, signingKeyFile }: Settings): boolean {
  return databaseUrl === undefined || signingKeyFile !== undefined;
}
