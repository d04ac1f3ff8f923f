import { Injectable } from '@nestjs/common';
import { assertTenantName } from '@whocould/domain';
import { EventParser } from '@whocould/events';
import { ProjectionRunner } from '@whocould/projection';
import {
  type AppendMetadata,
  type Chunks,
  type NewEntry,
  type AppendReceipt,
  Store,
} from '@whocould/storage';
import { EventValidator } from './event-validator';
import { type AdoptPolicyOptions, ImportService, type ImportOptions } from './import.service';
import { LIMITS } from './limits';
import type { ListFile } from './lists/list-import';
import { type MessageOrigin, toQuarantineRow } from './messages/quarantine-row';
import type { ByteSource } from './input/bytes';
import { readJson, type InputItem } from './input/read-json';
import { reissueRetracted } from './retraction/reissue';
import { logRetractionFinder } from './retraction/retraction-events';
import type { RetractionRequest, RetractionPlan } from './retraction/retraction-plan';
import { yieldToEventLoop, ITEMS_PER_YIELD, validEntries } from './valid-entries';
import { type IngestResult, IngestStats } from './ingest-stats';
import { ExternalTenantGuard } from './external-tenant-guard';

export type AppendListener = (tenant: string, receipt: AppendReceipt) => void;

/** Reads, validates and appends. An input is stored whole or not at all. */
@Injectable()
export class IngestService {
  private readonly listeners: AppendListener[] = [];

  constructor(
    private readonly store: Store,
    private readonly validator: EventValidator,
    private readonly parser: EventParser,
    private readonly importer: ImportService,
    private readonly projection: ProjectionRunner,
    private readonly guard: ExternalTenantGuard,
  ) {}

  /** Registers a listener that is called after every append, whatever its source. */
  onAppend(listener: AppendListener): void {
    this.listeners.push(listener);
  }

  /** A request body, which is validated in full before the log is locked. */
  async ingestBatch(tenant: string, body: Uint8Array, sender?: string): Promise<IngestResult> {
    const stats = new IngestStats();
    const receipt = await this.append(
      tenant,
      await this.validate(tenant, readJson([body], LIMITS.bodyBytes), stats),
      sender,
    );
    await this.quarantine(tenant, stats, { via: 'request' });
    return stats.toResult(receipt);
  }

  /** Imports an event file (streamed into the log), a spreadsheet, or an export (restored unchanged). */
  ingestFile(
    tenant: string,
    read: () => ByteSource,
    options: ImportOptions = {},
  ): Promise<IngestResult> {
    if (options.list !== undefined)
      return this.ingestList(tenant, [{ name: options.file ?? 'The file', read }], options);
    return this.runImport(tenant, options, (stats) =>
      this.importer.file(tenant, read, options, stats),
    );
  }

  /** Imports the files as the complete content of the list `options.list` at `options.asOf`. */
  ingestList(
    tenant: string,
    files: readonly ListFile[],
    options: ImportOptions,
  ): Promise<IngestResult> {
    return this.runImport(tenant, options, (stats) =>
      this.importer.list(tenant, files, options, stats),
    );
  }

  adoptPolicy(
    tenant: string,
    file: ByteSource,
    options: AdoptPolicyOptions = {},
  ): Promise<IngestResult> {
    return this.runImport(tenant, options, (stats) =>
      this.importer.policy(tenant, file, options, stats),
    );
  }

  planRetraction(tenant: string, request: RetractionRequest): Promise<RetractionPlan> {
    return this.importer.planRetraction(tenant, request);
  }

  async retract(
    tenant: string,
    request: RetractionRequest,
    plan: RetractionPlan,
  ): Promise<[RetractionPlan, AppendReceipt]> {
    const [done, receipt] = await this.importer.retract(tenant, request, plan, new IngestStats());
    this.notifyListeners(tenant, receipt);
    return [done, receipt];
  }

  async validate(
    tenant: string,
    batch: Chunks<InputItem>,
    stats: IngestStats,
    checkTenant = this.guard.createCheck(),
  ): Promise<NewEntry[][]> {
    assertTenantName(tenant);
    const validateItem = this.validator.createItemValidator({ tenant, now: this.store.clock() });
    const chunks: NewEntry[][] = [];
    const options = { validateItem, stats, maxEvents: LIMITS.batchEvents, maxBadEvents: Infinity };
    for await (const chunk of validEntries(this.validator.unwrap(batch), options))
      chunks.push(chunk);
    if (stats.externalTenant) await checkTenant(tenant, stats.externalTenant);
    return chunks;
  }

  async append(
    tenant: string,
    valid: readonly NewEntry[][],
    sender?: string,
    note?: AppendMetadata,
  ): Promise<AppendReceipt> {
    const { log } = this.store;
    const entries = valid.flat();
    let receipt: AppendReceipt;
    if (note) {
      const findRetracted = logRetractionFinder(await log.identities(tenant));
      const chunks = reissueRetracted(yieldToEventLoop([entries]), {
        findRetracted,
        parser: this.parser,
      });
      receipt = await log.append(tenant, chunks, sender, note);
    } else if (entries.length > ITEMS_PER_YIELD) {
      receipt = await log.append(tenant, yieldToEventLoop([entries]), sender);
    } else {
      receipt = await log.appendSmallBatch(tenant, entries, sender);
    }
    this.notifyListeners(tenant, receipt);
    return receipt;
  }

  private async runImport(
    tenant: string,
    { dryRun, hidesLedger }: ImportOptions,
    work: (stats: IngestStats) => Promise<AppendReceipt>,
  ): Promise<IngestResult> {
    const stats = new IngestStats();
    const receipt = await work(stats);
    if (dryRun) return stats.toDryRunResult(receipt, hidesLedger);
    this.notifyListeners(tenant, receipt);
    await this.quarantine(tenant, stats, { via: 'import' });
    return stats.toResult(receipt);
  }

  /** Runs after the append and before the response, so a sender that retries on no response loses nothing. */
  private async quarantine(
    tenant: string,
    { setAside }: IngestStats,
    origin: MessageOrigin,
  ): Promise<void> {
    if (setAside.length === 0) return;
    const now = this.store.clock();
    await this.store.quarantine.add(
      setAside.map(({ text, error }) =>
        toQuarantineRow({ tenant, origin, payload: Buffer.from(text), error }, now),
      ),
    );
  }

  private notifyListeners(tenant: string, receipt: AppendReceipt): void {
    this.projection.notifyOfAppend(tenant, receipt);
    for (const listener of this.listeners) listener(tenant, receipt);
  }
}
