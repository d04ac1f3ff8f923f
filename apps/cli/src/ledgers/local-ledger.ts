import { userInfo } from 'node:os';
import type { INestApplicationContext } from '@nestjs/common';
import type { Settings } from '@whocould/config';
import { distinct, hasCode } from '@whocould/domain';
import { type Bytes, Ingestor, type ListFile, type Outcome, Quarantine } from '@whocould/ingest';
import { createLedgerContext, openStore } from '@whocould/ledger';
import { type ProjectionOptions, ProjectionRunner, type Rebuilt } from '@whocould/projection';
import {
  assembleLists,
  type QlikSync,
  QlikSyncFactory,
  type SavedPart,
  type SnapshotOutcome,
  Snapshots,
} from '@whocould/qlik';
import {
  type Answer,
  type FeedChange,
  FeedFollower,
  parseAdoptQuery,
  parseImportQuery,
  parseQuarantineQuery,
  parseSnapshotQuery,
  type QuestionName,
  Questions,
  Tenants,
} from '@whocould/queries';
import type { OpenOptions, Store } from '@whocould/storage';
import { progress } from '../output/progress';
import { printable } from '../output/terminal';
import type { AuditAccess, Ledger, Parameters, QuarantineAccess } from './ledger';
import { isSigner, localAudit } from './local-audit';

const STAGES = { events: 'Reading the log', users: 'Working out access' } as const;

/** As the audit trail names whoever runs this command. A container's user may have no name. */
function localUser(): string {
  try {
    return `local:${userInfo().username}`;
  } catch {
    return 'local';
  }
}

/** Works on the store itself, which a server may have open too: the store's locks keep order. */
export class LocalLedger implements Ledger {
  private constructor(
    readonly store: Store,
    private readonly settings: Settings,
    private readonly app: INestApplicationContext,
  ) {}

  static async open(settings: Settings, options: OpenOptions): Promise<LocalLedger> {
    const store = await openStore(settings, options);
    const projection: ProjectionOptions = {
      onProgress: (stage, done, total) =>
        progress.show(`${STAGES[stage]}: ${Math.floor((100 * done) / total)}%`),
    };
    return new LocalLedger(
      store,
      settings,
      await createLedgerContext({ settings, store, projection }),
    );
  }

  async tenants(): Promise<string[]> {
    return (await this.store.log.heads()).map(({ name }) => name);
  }

  rebuildable(): Promise<string[]> {
    return this.store.tenantsInLogOrViews();
  }

  ask<Name extends QuestionName>(
    tenant: string,
    name: Name,
    parameters: Parameters,
  ): Promise<Answer<Name>> {
    return this.app.get(Questions).ask(tenant, name, parameters);
  }

  async importFile(
    tenant: string,
    read: () => Bytes,
    parameters: Parameters,
    onProgress?: (events: number) => void,
  ): Promise<Outcome> {
    return this.app.get(Ingestor).ingestFile(tenant, read, {
      ...parseImportQuery(parameters),
      onProgress,
      sender: localUser(),
    });
  }

  async importList(
    tenant: string,
    files: readonly ListFile[],
    parameters: Parameters,
  ): Promise<Outcome> {
    return this.app.get(Ingestor).ingestList(tenant, files, {
      ...parseImportQuery(parameters),
      sender: localUser(),
    });
  }

  async adoptPolicy(tenant: string, file: Uint8Array, parameters: Parameters): Promise<Outcome> {
    return this.app.get(Ingestor).adoptPolicy(tenant, [file], {
      ...parseAdoptQuery(parameters),
      sender: localUser(),
    });
  }

  async importSnapshot(
    tenant: string,
    parts: readonly SavedPart[],
    parameters: Parameters,
  ): Promise<SnapshotOutcome> {
    return this.app.get(Snapshots).apply(tenant, assembleLists(parts), {
      ...parseSnapshotQuery(parameters),
      files: distinct(parts.map(({ name }) => name)),
      sender: localUser(),
    });
  }

  qlikSync(tenant: string, stop: AbortSignal): QlikSync {
    return this.app.get(QlikSyncFactory).create(tenant, this.settings, stop);
  }

  async *follow(
    tenant: string,
    parameters: Parameters,
    signal: AbortSignal,
  ): AsyncGenerator<FeedChange[]> {
    for await (const { items } of this.app.get(FeedFollower).follow(tenant, parameters, signal))
      yield items;
  }

  export(tenant: string): Promise<AsyncIterable<string>> {
    return this.app.get(Tenants).export(tenant);
  }

  async quarantine(): Promise<QuarantineAccess> {
    const quarantine = this.app.get(Quarantine);
    return {
      list: (parameters) => quarantine.list(...parseQuarantineQuery(parameters)),
      retry: (id, retry) => quarantine.retry(id, { ...retry, sender: localUser() }),
      dismiss: (id) => quarantine.dismiss(id),
    };
  }

  async audit(): Promise<AuditAccess> {
    return localAudit(this.app, this.settings, localUser());
  }

  async seal(tenant: string): Promise<void> {
    if (!isSigner(this.settings) || (await this.store.log.head(tenant)) === 0) return;
    await (await this.audit()).checkpoint(tenant).catch((error: unknown) => {
      if (!hasCode(error, 'invalid-settings')) throw error;
      console.error(
        printable(`Warning: the events are stored, but not signed yet. ${error.message}`),
      );
    });
  }

  catchUp(tenant: string): Promise<void> {
    return this.app
      .get(ProjectionRunner)
      .catchUp(tenant)
      .finally(() => progress.clear());
  }

  async rebuild(tenant: string): Promise<Rebuilt> {
    if (!(await this.rebuildable()).includes(tenant)) await this.app.get(Tenants).headOf(tenant);
    return this.app
      .get(ProjectionRunner)
      .rebuild(tenant)
      .finally(() => progress.clear());
  }

  close(): Promise<void> {
    return this.store.close();
  }
}
