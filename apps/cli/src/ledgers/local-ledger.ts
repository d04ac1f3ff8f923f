import { userInfo } from 'node:os';
import type { INestApplicationContext } from '@nestjs/common';
import type { Settings } from '@whocould/config';
import { distinct, hasErrorCode } from '@whocould/domain';
import {
  type ByteSource,
  type IngestResult,
  IngestService,
  type ListFile,
  QuarantineService,
} from '@whocould/ingest';
import { createLedgerContext, openStore } from '@whocould/ledger';
import {
  ProjectionRunner,
  type RebuildResult,
  reportUpgrades,
  STAGE_LABELS,
} from '@whocould/projection';
import {
  assembleLists,
  type QlikSnapshotResult,
  QlikSnapshotService,
  type QlikSync,
  QlikSyncFactory,
  type SavedListPart,
} from '@whocould/qlik';
import {
  type Answer,
  ChangeFeedService,
  type FeedChange,
  parseAdoptQuery,
  parseQuarantineQuery,
  parseSnapshotQuery,
  type QuestionName,
  QuestionsService,
  TenantsService,
} from '@whocould/queries';
import { FileImportService, type Importer, type ImportResult } from '@whocould/reports';
import type { Store, StoreOpenOptions } from '@whocould/storage';
import { validateDto } from '@whocould/validation';
import { CreateWebhookDto, WebhookService } from '@whocould/webhooks';
import { progress } from '../output/progress';
import { escapeForTerminal } from '../output/terminal';
import { showMigration, showUpgrade } from '../output/upgrade-progress';
import type {
  AuditClient,
  ImportParameters,
  LedgerClient,
  QuarantineClient,
  QuestionParameters,
  WebhooksClient,
} from './ledger';
import { createLocalAuditClient, isSigner } from './local-audit';
import { createLocalReviewClient } from './local-reviews';
import type { ReviewClient } from './review-client';

/** The caller's name for the audit trail. In a container, the user may have no name. */
function localUser(): string {
  try {
    return `local:${userInfo().username}`;
  } catch {
    return 'local';
  }
}

function localImporter(): Importer {
  return { sender: localUser(), mayRead: true, mayBackdate: true, tenants: null };
}

/** Uses the store directly. A server may have it open too, which the store's locks make safe. */
export class LocalLedger implements LedgerClient {
  private constructor(
    readonly store: Store,
    private readonly settings: Settings,
    private readonly app: INestApplicationContext,
  ) {}

  static async open(settings: Settings, options: StoreOpenOptions): Promise<LocalLedger> {
    const store = await openStore(settings, { ...options, onMigration: showMigration });
    const projection = reportUpgrades(showUpgrade, (stage, done, total) =>
      progress.show(`${STAGE_LABELS[stage]}: ${Math.floor((100 * done) / total)}%`),
    );
    return new LocalLedger(
      store,
      settings,
      await createLedgerContext({ settings, store, projection }),
    );
  }

  async tenants(): Promise<string[]> {
    return (await this.store.log.heads()).map(({ name }) => name);
  }

  rebuildableTenants(): Promise<string[]> {
    return this.store.tenantsInLogOrViews();
  }

  ask<Name extends QuestionName>(
    tenant: string,
    name: Name,
    parameters: QuestionParameters,
  ): Promise<Answer<Name>> {
    return this.app.get(QuestionsService).ask(tenant, name, parameters);
  }

  async importFile(
    tenant: string,
    read: () => ByteSource,
    parameters: ImportParameters,
    onProgress?: (events: number) => void,
  ): Promise<ImportResult> {
    return this.app
      .get(FileImportService)
      .importFile(tenant, read, parameters, { ...localImporter(), onProgress });
  }

  async importList(
    tenant: string,
    files: readonly ListFile[],
    parameters: ImportParameters,
  ): Promise<ImportResult> {
    return this.app.get(FileImportService).importList(tenant, files, parameters, localImporter());
  }

  async adoptPolicy(
    tenant: string,
    file: Uint8Array,
    parameters: QuestionParameters,
  ): Promise<IngestResult> {
    return this.app.get(IngestService).adoptPolicy(tenant, [file], {
      ...parseAdoptQuery(parameters),
      sender: localUser(),
    });
  }

  async importSnapshot(
    tenant: string,
    parts: readonly SavedListPart[],
    parameters: QuestionParameters,
  ): Promise<QlikSnapshotResult> {
    return this.app.get(QlikSnapshotService).apply(tenant, assembleLists(parts), {
      ...parseSnapshotQuery(parameters),
      files: distinct(parts.map(({ name }) => name)),
      sender: localUser(),
    });
  }

  qlikSync(tenant: string, stop: AbortSignal, onProgress: (text: string) => void): QlikSync {
    return this.app.get(QlikSyncFactory).create(tenant, this.settings, stop, onProgress);
  }

  async *follow(
    tenant: string,
    parameters: QuestionParameters,
    signal: AbortSignal,
  ): AsyncGenerator<FeedChange[]> {
    for await (const { items } of this.app
      .get(ChangeFeedService)
      .follow(tenant, parameters, signal))
      yield items;
  }

  export(tenant: string): Promise<AsyncIterable<string>> {
    return this.app.get(TenantsService).export(tenant);
  }

  quarantine(): QuarantineClient {
    const quarantine = this.app.get(QuarantineService);
    return {
      list: (parameters) => quarantine.list(...parseQuarantineQuery(parameters)),
      retry: (id, retry) => quarantine.retry(id, { ...retry, sender: localUser() }),
      dismiss: (id) => quarantine.dismiss(id),
    };
  }

  audit(): AuditClient {
    return createLocalAuditClient(this.app, this.settings, localUser());
  }

  webhooks(tenant: string): WebhooksClient {
    const webhooks = this.app.get(WebhookService);
    return {
      create: async (webhook) =>
        webhooks.create(tenant, await validateDto(CreateWebhookDto, webhook), localUser()),
      list: () => webhooks.list(tenant),
      test: (id) => webhooks.test(tenant, id),
      delete: (id) => webhooks.delete(tenant, id),
    };
  }

  reviews(tenant: string): ReviewClient {
    return createLocalReviewClient(this.app, this.settings, tenant, localUser());
  }

  async signCheckpoint(tenant: string): Promise<void> {
    if (!isSigner(this.settings) || (await this.store.log.head(tenant)) === 0) return;
    await this.audit()
      .checkpoint(tenant)
      .catch((error: unknown) => {
        if (!hasErrorCode(error, 'invalid-settings')) throw error;
        console.error(
          escapeForTerminal(`Warning: the events are stored, but not signed yet. ${error.message}`),
        );
      });
  }

  catchUp(tenant: string): Promise<void> {
    return this.app
      .get(ProjectionRunner)
      .catchUp(tenant)
      .finally(() => progress.clear());
  }

  async rebuild(tenant: string): Promise<RebuildResult> {
    if (!(await this.rebuildableTenants()).includes(tenant))
      await this.app.get(TenantsService).requireHead(tenant);
    return this.app
      .get(ProjectionRunner)
      .rebuild(tenant)
      .finally(() => progress.clear());
  }

  close(): Promise<void> {
    return this.store.close();
  }
}
