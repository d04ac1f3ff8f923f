import { userInfo } from 'node:os';
import { assertTenantName, distinct, hasCode, LedgerError } from '@whocould/domain';
import type { Bytes, Ingestor, IngestServices, ListFile, Outcome } from '@whocould/ingest';
import {
  assertViewsFollowLog,
  failureOf,
  Projector,
  type Rebuilt,
  ViewWatch,
} from '@whocould/projection';
import type { LedgerServices, QlikSync, SavedPart, SnapshotOutcome } from '@whocould/qlik';
import {
  type Answer,
  type Change,
  FeedFollower,
  parseAdoptQuery,
  parseImportQuery,
  parseQuarantineQuery,
  parseSnapshotQuery,
  type QuestionName,
  Questions,
  Reader,
  Tenants,
} from '@whocould/queries';
import type { Settings } from '@whocould/settings';
import { type OpenOptions, Store } from '@whocould/storage';
import type { Parameters } from '../asking';
import { progress } from '../output/progress';
import { printable } from '../output/terminal';
import type { AuditAccess, Ledger, QuarantineAccess } from './ledger';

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
  private readonly watch: ViewWatch;
  private readonly reader: Reader;
  private readonly questions: Questions;
  private readonly projector: Projector;
  private readonly follower: FeedFollower;
  private services: IngestServices | undefined;

  private constructor(
    readonly store: Store,
    private readonly settings: Settings,
  ) {
    const watch = (this.watch = new ViewWatch(store.views));
    this.reader = new Reader(store, watch, settings.waitMs);
    this.questions = new Questions(store, this.reader);
    this.follower = new FeedFollower(this.questions, watch);
    this.projector = new Projector(store, {
      onProgress: (stage, done, total) =>
        progress.show(`${STAGES[stage]}: ${Math.floor((100 * done) / total)}%`),
    });
  }

  static async open(settings: Settings, options: OpenOptions): Promise<LocalLedger> {
    return new LocalLedger(await Store.open(settings, options), settings);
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
    return this.questions.ask(tenant, name, parameters);
  }

  async importFile(
    tenant: string,
    read: () => Bytes,
    parameters: Parameters,
    onProgress?: (events: number) => void,
  ): Promise<Outcome> {
    const { ingestor } = await this.ingestServices();
    return ingestor.ingestFile(tenant, read, {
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
    const { ingestor } = await this.ingestServices();
    return ingestor.ingestList(tenant, files, {
      ...parseImportQuery(parameters),
      sender: localUser(),
    });
  }

  async adoptPolicy(tenant: string, file: Uint8Array, parameters: Parameters): Promise<Outcome> {
    const { ingestor } = await this.ingestServices();
    return ingestor.adoptPolicy(tenant, [file], {
      ...parseAdoptQuery(parameters),
      sender: localUser(),
    });
  }

  async importSnapshot(
    tenant: string,
    parts: readonly SavedPart[],
    parameters: Parameters,
  ): Promise<SnapshotOutcome> {
    const { assembleLists, Snapshots } = await import('./ingesting');
    return new Snapshots(await this.qlikServices()).apply(tenant, assembleLists(parts), {
      ...parseSnapshotQuery(parameters),
      files: distinct(parts.map(({ name }) => name)),
      sender: localUser(),
    });
  }

  async qlikSync(tenant: string, stop: AbortSignal): Promise<QlikSync> {
    const { QlikSync } = await import('./ingesting');
    return new QlikSync(tenant, this.settings, await this.qlikServices(), stop);
  }

  async *follow(
    tenant: string,
    parameters: Parameters,
    signal: AbortSignal,
  ): AsyncGenerator<Change[]> {
    for await (const { items } of this.follower.follow(tenant, parameters, signal)) yield items;
  }

  export(tenant: string): Promise<AsyncIterable<string>> {
    return new Tenants(this.store.log).export(tenant);
  }

  async quarantine(): Promise<QuarantineAccess> {
    const { quarantine } = await this.ingestServices();
    return {
      list: (parameters) => quarantine.list(...parseQuarantineQuery(parameters)),
      retry: (id, retry) => quarantine.retry(id, { ...retry, sender: localUser() }),
      dismiss: (id) => quarantine.dismiss(id),
    };
  }

  async audit(): Promise<AuditAccess> {
    const { store, settings, reader, questions } = this;
    const ingestor = async (): Promise<Ingestor> => (await this.ingestServices()).ingestor;
    return (await import('./local-audit')).localAudit({
      store,
      settings,
      reader,
      questions,
      ingestor,
      by: localUser(),
    });
  }

  async seal(tenant: string): Promise<void> {
    if (
      !(await import('./local-audit')).isSigner(this.settings) ||
      (await this.store.log.head(tenant)) === 0
    )
      return;
    await (await this.audit()).checkpoint(tenant).catch((error: unknown) => {
      if (!hasCode(error, 'invalid-settings')) throw error;
      console.error(
        printable(`Warning: the events are stored, but not signed yet. ${error.message}`),
      );
    });
  }

  async catchUp(tenant: string): Promise<void> {
    assertTenantName(tenant);
    await assertViewsFollowLog(this.store, [tenant]);
    try {
      await this.projector.catchUp(tenant);
    } catch (error) {
      if (error instanceof LedgerError) throw error;
      this.watch.failures.record(tenant, failureOf(error));
      await this.watch.failures.assertReached(this.store, tenant);
    } finally {
      progress.clear();
    }
  }

  async rebuild(tenant: string): Promise<Rebuilt> {
    if (!(await this.rebuildable()).includes(tenant))
      await new Tenants(this.store.log).headOf(tenant);
    return this.projector.rebuild(tenant).finally(() => progress.clear());
  }

  close(): Promise<void> {
    return this.store.close();
  }

  private async qlikServices(): Promise<LedgerServices> {
    const { messages, quarantine } = await this.ingestServices();
    return {
      store: this.store,
      reader: this.reader,
      messages,
      quarantine,
      catchUp: (tenant) => this.catchUp(tenant),
    };
  }

  private async ingestServices(): Promise<IngestServices> {
    this.services ??= await (await import('./ingesting')).createIngestServices(this.store);
    this.services.ingestor.useProjector((tenant) => this.catchUp(tenant));
    return this.services;
  }
}
