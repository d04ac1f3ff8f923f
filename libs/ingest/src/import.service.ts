import { Injectable } from '@nestjs/common';
import { Pool } from '@whocould/database';
import {
  assertTenantName,
  chunksOf,
  compareMoments,
  FOREVER,
  formatTime,
  identityKey,
  isEffectiveAt,
  LedgerError,
  type ValidTime,
} from '@whocould/domain';
import { type CloudEvent, EventCatalog } from '@whocould/events';
import { policiesEverInForce, policyInForce } from '@whocould/policy';
import { ProjectionRunner } from '@whocould/projection';
import {
  type AppendMetadata,
  type AppendReceipt,
  type Chunks,
  type NewEntry,
  readEntriesAt,
  Store,
} from '@whocould/storage';
import { EventValidator } from './event-validator';
import { createExportValidator, withRedactionsChecked } from './export-validator';
import type { IngestStats } from './ingest-stats';
import type { ByteSource } from './input/bytes';
import { detectFileKind } from './input/detect-file-kind';
import { type InputItem, readJson } from './input/read-json';
import { LIMITS } from './limits';
import {
  buildListEvents,
  type ListFile,
  redactListRows,
  validateListOptions,
} from './lists/list-import';
import { loadList } from './lists/stored-list';
import { keepSingleRetractions, reissueRetracted } from './retraction/reissue';
import { logRetractionFinder, type RetractionFinder } from './retraction/retraction-events';
import {
  planRetraction,
  type RetractionPlan,
  type RetractionRequest,
} from './retraction/retraction-plan';
import { ErasedRows } from './sheets/erased-rows';
import { countIdTotals } from './sheets/id-matcher';
import type { SheetContext, SheetOptions } from './sheets/options';
import { validEntries, type ValidationOptions } from './valid-entries';
import type { ItemValidator } from './validation-result';
import { ExternalTenantGuard } from './external-tenant-guard';

const EVENTS_PER_CHUNK = 1000;

export interface ImportOptions extends SheetOptions {
  readonly sender?: string;
  readonly file?: string;
  readonly confirmRemovals?: boolean;
  readonly dryRun?: boolean;
  readonly skipInvalid?: boolean;
  readonly restoreRetracted?: boolean;
  /** False for a caller who may restore an export only into an empty tenant. */
  readonly mayBackdate?: boolean;
  readonly onProgress?: (events: number) => void;
  /** Receives the events that a dry run offers to the log. */
  readonly onDryRunEntries?: (entries: readonly NewEntry[]) => void;
}

export interface AdoptPolicyOptions extends Pick<ImportOptions, 'sender' | 'file' | 'dryRun'> {
  readonly from?: ValidTime;
}

/** Imports files, lists and policies, and retracts imports. */
@Injectable()
export class ImportService {
  /** A parsed spreadsheet may take gigabytes, so each is stored and let go before the next is opened. */
  private readonly sheetQueue = new Pool(1, () => true);

  constructor(
    private readonly store: Store,
    private readonly validator: EventValidator,
    private readonly catalog: EventCatalog,
    private readonly projection: ProjectionRunner,
    private readonly guard: ExternalTenantGuard,
  ) {}

  async file(
    tenant: string,
    read: () => ByteSource,
    options: ImportOptions,
    stats: IngestStats,
  ): Promise<AppendReceipt> {
    assertTenantName(tenant);
    if (options.confirmRemovals) {
      const message =
        "--confirm-removals is for a whole list (--list) or a snapshot of Qlik's. This file would remove nothing by leaving it out.";
      throw new LedgerError('invalid-request', message);
    }
    const { kind } = await detectFileKind(read);
    const events = (): Chunks<InputItem> =>
      this.validator.unwrap(readJson(read(), LIMITS.fileBytes));
    if (kind === 'export') return this.restore(tenant, events, options, stats);

    const files = options.file === undefined ? [] : [options.file];
    const validateItem = this.validator.createItemValidator({ tenant, now: this.store.clock() });
    const check = this.guard.createCheck();
    const index = await this.store.log.identities(tenant);
    const store = (
      received: Chunks<InputItem>,
      findRetracted: RetractionFinder,
      note: AppendMetadata,
    ): Promise<AppendReceipt> => {
      const valid = validFileEntries(received, validateItem, options, stats, (given) =>
        check(tenant, given),
      );
      const entries = reissueRetracted(valid, {
        findRetracted,
        parser: this.catalog.parser,
        warnings: stats.warnings,
        keep: options.restoreRetracted
          ? undefined
          : keepSingleRetractions(this.store.log, index, tenant),
      });
      return this.append(tenant, entries, options, note);
    };
    if (kind !== 'sheet') return store(events(), logRetractionFinder(index), { import: { files } });
    return this.withSheetTurn(stats, async () => {
      const context = await this.loadSheetContext(tenant, stats);
      const sheet = await (await import('./sheets/read-sheet')).readSheet(read(), options, context);
      stats.ids = sheet.ids;
      return store(sheet.received, viewRetractionFinder(context), {
        import: { files, ...sheet.details },
        lastErasure: context.erased?.redactor.position ?? 0,
      });
    });
  }

  list(
    tenant: string,
    files: readonly ListFile[],
    options: ImportOptions,
    stats: IngestStats,
  ): Promise<AppendReceipt> {
    return this.withSheetTurn(stats, () => this.storeList(tenant, files, options, stats));
  }

  private withSheetTurn<T>({ sheets }: IngestStats, work: () => Promise<T>): Promise<T> {
    return this.sheetQueue.use(work).catch((error: unknown) => {
      throw sheets.explain(error);
    });
  }

  private async storeList(
    tenant: string,
    files: readonly ListFile[],
    options: ImportOptions,
    stats: IngestStats,
  ): Promise<AppendReceipt> {
    assertTenantName(tenant);
    const { log, clock } = this.store;
    const [list, asOf] = validateListOptions(options, files.length, clock());
    const { readList } = await import('./sheets/read-list');
    const context = await this.loadSheetContext(tenant, stats);
    const redactor = context.erased?.redactor;
    const { content, ids, conflicts, unterminated } = await readList(
      files,
      { ...options, list, asOf },
      context,
    );
    stats.ids = ids;
    const index = await log.identities(tenant);
    const entries = this.entriesUnderLock(tenant, options, stats, async () => {
      const stored = await loadList(log, index, tenant, list);
      const state = { head: await log.head(tenant), now: clock(), warnings: stats.warnings };
      const [events, outcome] = buildListEvents(
        stored,
        { ...redactListRows(content, redactor), isConfirmed: options.confirmRemovals === true },
        state,
      );
      stats.list = outcome;
      for (const name of outcome.removed > 0 ? unterminated : []) {
        stats.warnings.add(
          `${name} does not end with a line break, and rows have vanished. If the file was cut off, retract this import.`,
        );
      }
      return events;
    });
    return this.append(tenant, entries, options, {
      import: {
        files: files.map(({ name }) => name),
        list,
        asOf,
        conflicts,
        ...countIdTotals(ids),
      },
      lastErasure: redactor?.position ?? 0,
    });
  }

  /** Without `from`, the policy starts now, or before all data if the tenant has no data yet. */
  async policy(
    tenant: string,
    file: ByteSource,
    options: AdoptPolicyOptions,
    stats: IngestStats,
  ): Promise<AppendReceipt & { from: string }> {
    assertTenantName(tenant);
    const { buildAdoptionEvent, BEFORE_ALL_DATA, isSamePolicy, readPolicyFile } =
      await import('./policy-file');
    const data = await readPolicyFile(file);
    const { adoptions, withViews, now } = await this.loadSheetContext(tenant, stats);
    const start = (await withViews(({ offset }) => Promise.resolve(offset.start))) ?? FOREVER;
    const time = options.from ?? (start === FOREVER ? BEFORE_ALL_DATA : (now as number));
    const head = await this.store.log.head(tenant);
    const inForce = adoptions.findLast((each) => each.time <= time);
    if (inForce && isSamePolicy(data, policyInForce(adoptions, time))) {
      return { accepted: 0, duplicates: 1, position: head, from: formatTime(inForce.time) };
    }
    if (start < time) {
      stats.warnings.add(
        `The record begins at ${formatTime(start)}, before this policy does. Until ${formatTime(time)}, ${policyInForce(adoptions, time - 1).name} still answers. To cover it all, adopt the policy with --from ${formatTime(start)}.`,
      );
    }
    const event = { ...buildAdoptionEvent(data, time, head), scheduled: time > now || undefined };
    const entries = this.entriesUnderLock(tenant, options, stats, () => Promise.resolve([event]));
    const files = options.file === undefined ? [] : [options.file];
    return {
      ...(await this.append(tenant, entries, options, { import: { files } })),
      from: formatTime(time),
    };
  }

  async planRetraction(tenant: string, request: RetractionRequest): Promise<RetractionPlan> {
    return planRetraction(
      this.store,
      this.catalog.parser,
      await this.store.log.identities(tenant),
      tenant,
      request,
    );
  }

  /** Executes the plan, or a new one if the log has grown since. Returns the plan that was executed. */
  async retract(
    tenant: string,
    request: RetractionRequest,
    plan: RetractionPlan,
    stats: IngestStats,
  ): Promise<[RetractionPlan, AppendReceipt]> {
    const index = await this.store.log.identities(tenant);
    const record = plan.import;
    let done = plan;
    const entries = this.entriesUnderLock(tenant, request, stats, async () => {
      const target = record ? { import: record.id } : request.target;
      const isCurrent = (await this.store.log.head(tenant)) === plan.head;
      if (!isCurrent)
        done = await planRetraction(this.store, this.catalog.parser, index, tenant, {
          ...request,
          target,
        });
      return done.events;
    });
    const receipt = await this.append(tenant, entries, request, {
      retractedImport: record?.retractedAt === null ? record.id : undefined,
    });
    return [done, receipt];
  }

  private async restore(
    tenant: string,
    read: () => Chunks<InputItem>,
    options: ImportOptions,
    stats: IngestStats,
  ): Promise<AppendReceipt> {
    if (options.skipInvalid) {
      throw new LedgerError(
        'invalid-request',
        'An export is restored whole, so nothing in it can be skipped.',
      );
    }
    const { log, clock } = this.store;
    const { validator } = this;
    const note: AppendMetadata = {};
    // This runs under the log's lock, so the log cannot grow after it was found to be empty.
    async function* entries(): AsyncGenerator<readonly NewEntry[]> {
      const isEmpty = (await log.head(tenant)) === 0;
      if (!isEmpty && options.mayBackdate === false) {
        const message = 'Adding an export to a tenant that has events needs the scope admin.';
        throw new LedgerError('forbidden', message);
      }
      const validateItem = createExportValidator(validator, { tenant, now: clock() });
      const valid = validFileEntries(read(), validateItem, options, stats);
      for await (const chunk of withRedactionsChecked(valid)) {
        if (!isEmpty) note.restoredAt = clock();
        yield chunk;
      }
    }
    const receipt = await (options.dryRun
      ? log.dryRun(tenant, entries())
      : log.restore(tenant, entries, options.sender, note));
    if (note.restoredAt !== undefined && receipt.accepted > 0) {
      stats.warnings.add(
        `The events after position ${receipt.position - receipt.accepted} keep the times of recording that the export gives. A question with a knownAt since then may get another answer than before, and says so in a caveat.`,
      );
    }
    return receipt;
  }

  private append(
    tenant: string,
    entries: Chunks<NewEntry>,
    { dryRun, sender, onDryRunEntries }: ImportOptions,
    note: AppendMetadata,
  ): Promise<AppendReceipt> {
    async function* observed(): AsyncGenerator<readonly NewEntry[]> {
      for await (const chunk of entries) {
        onDryRunEntries?.(chunk);
        yield chunk;
      }
    }
    return dryRun
      ? this.store.log.dryRun(tenant, observed())
      : this.store.log.append(tenant, entries, sender, note);
  }

  /** For events that depend on the current log: `write` runs only once the append holds the tenant's lock. */
  private async *entriesUnderLock(
    tenant: string,
    options: ImportOptions,
    stats: IngestStats,
    write: () => Promise<readonly (CloudEvent | string)[]>,
  ): AsyncGenerator<NewEntry[]> {
    const events = await write();
    function* received(): Generator<InputItem[]> {
      for (const chunk of chunksOf(events, EVENTS_PER_CHUNK)) {
        yield chunk.map((event) => {
          const text = typeof event === 'string' ? event : JSON.stringify(event);
          return { line: 1, text, value: JSON.parse(text) as unknown };
        });
      }
    }
    const validateItem = this.validator.createItemValidator({
      tenant,
      now: this.store.clock(),
      isInternal: true,
    });
    yield* validFileEntries(received(), validateItem, options, stats);
  }

  private async loadSheetContext(
    tenant: string,
    { warnings, sheets }: IngestStats,
  ): Promise<SheetContext> {
    const { log, views, imports, clock } = this.store;
    const erased = await ErasedRows.load(log, tenant);
    await this.projection.catchUp(tenant);
    const withViews: SheetContext['withViews'] = (work) =>
      views.read(tenant, async (own) => own && work(own));
    const adoptions =
      (await withViews(async ({ facts, offset: { position } }) =>
        (await facts.findAdoptions(0, position))
          .filter((fact) => isEffectiveAt(fact, position))
          .sort(compareMoments),
      )) ?? [];
    return {
      catalog: this.catalog,
      withViews,
      entriesAt: (positions) => readEntriesAt(log, tenant, positions),
      adoptions,
      policies: policiesEverInForce(adoptions),
      imports: await imports.list(tenant),
      erased,
      now: clock(),
      warnings,
      report: sheets,
    };
  }
}

function validFileEntries(
  input: Chunks<InputItem>,
  validateItem: ItemValidator,
  { skipInvalid, onProgress }: ImportOptions,
  stats: IngestStats,
  checkExternalTenant?: ValidationOptions['checkExternalTenant'],
): AsyncGenerator<NewEntry[]> {
  return validEntries(input, {
    checkExternalTenant,
    validateItem,
    stats,
    maxEvents: Infinity,
    maxBadEvents: LIMITS.badEventsInFile,
    skipInvalid,
    onProgress,
  });
}

/** Spreadsheet rows get their ids from their content, so every retraction counts here, whoever sent it. */
function viewRetractionFinder({ withViews }: SheetContext): RetractionFinder {
  return async (events) => {
    const found = await withViews(async ({ retractions, offset }) =>
      offset.lastRetraction > 0 ? retractions.findByEvents(events) : [],
    );
    // Of two retractions of one event, the earlier counts.
    const latestFirst = (found ?? []).sort((a, b) => b.position - a.position);
    return new Map(latestFirst.map((each) => [identityKey(each), each.position]));
  };
}
