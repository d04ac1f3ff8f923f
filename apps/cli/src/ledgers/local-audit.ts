import type { INestApplicationContext } from '@nestjs/common';
import { CreateKeyDto, KeyService } from '@whocould/auth';
import type { Settings } from '@whocould/config';
import { EraseDto, ErasureService } from '@whocould/erasure';
import { openSigningKey, signingKeyPath } from '@whocould/evidence';
import { loadEvidence } from '@whocould/ledger';
import {
  DutyRulesPipe,
  ReportService,
  RetractionService,
  SimulationService,
} from '@whocould/reports';
import { Store } from '@whocould/storage';
import { validateDto } from '@whocould/validation';
import type { AuditClient } from './ledger';

/** `by` names the caller in the audit trail. */
export function createLocalAuditClient(
  app: INestApplicationContext,
  settings: Settings,
  by: string,
): AuditClient {
  const reporter = app.get(ReportService);
  const keys = app.get(KeyService);
  const evidence = (): ReturnType<typeof loadEvidence> => openEvidence(app, settings);
  return {
    async report(tenant, name, parameters, { rules: file, roster }) {
      const rules = file === undefined ? undefined : await new DutyRulesPipe().transform(file);
      return (await reporter.run(tenant, name, { parameters, rules, roster, by })).content;
    },
    runs: (tenant, parameters) => reporter.runs(tenant, parameters),
    simulate: (tenant, parameters, events) =>
      app.get(SimulationService).run(tenant, parameters, events),
    retract: (tenant, parameters) => app.get(RetractionService).run(tenant, parameters, by),
    erase: async (tenant, request) =>
      app.get(ErasureService).erase(tenant, await validateDto(EraseDto, request), by),
    checkpoint: async (tenant) => (await evidence()).checkpoints.sign(tenant),
    pack: async (tenant, name, parameters) =>
      (await evidence()).packs.create(tenant, name, parameters, by),
    createKey: async (key) => keys.create(await validateDto(CreateKeyDto, key), by),
    listKeys: () => keys.list(),
    revokeKey: (id) => keys.revoke(id),
  };
}

export async function openEvidence(
  app: INestApplicationContext,
  settings: Settings,
): ReturnType<typeof loadEvidence> {
  // Create a signing key only if nothing is signed yet, or checkpoints would have two different keys.
  const mayCreate =
    isSigner(settings) && (await app.get(Store).trees.tenantsWithNotes()).length === 0;
  return loadEvidence(app, openSigningKey(signingKeyPath(settings), { mayCreate }));
}

/** Whether this process signs checkpoints. With PostgreSQL the servers do, unless a key file is given. */
export function isSigner({ databaseUrl, signingKeyFile }: Settings): boolean {
  return databaseUrl === undefined || signingKeyFile !== undefined;
}
