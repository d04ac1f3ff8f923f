import { Injectable } from '@nestjs/common';
import {
  assertTenantName,
  chunksOf,
  countsAt,
  FOREVER,
  formatTime,
  identityKey,
  inOrder,
  LedgerError,
  type ValidTime,
} from '@whocould/domain';
import { type CloudEvent, EventCatalog } from '@whocould/events';
import { policiesEverInForce, policyInForce } from '@whocould/policy';
import { ProjectionRunner } from '@whocould/projection';
import {
  type AppendNote,
  type Chunks,
  entriesAt,
  type NewEntry,
  type Receipt,
  Store,
} from '@whocould/storage';
import { EventValidator } from './event-validator';
import { exportJudge } from './export-judge';
import type { Judge } from './judgement';
import { LIMITS } from './limits';
import { checkedList, eventsOfList, type ListFile } from './lists/list-import';
import { loadList } from './lists/stored-list';
import type { Bytes } from './reading/bytes';
import { readJson, type Received } from './reading/read-json';
import { sniff } from './reading/sniff';
import { reissued } from './retraction/reissue';
import { type RetractionFinder, retractionsIn } from './retraction/retraction-events';
import {
  planRetraction,
  type RetractionOrder,
  type RetractionPlan,
} from './retraction/retraction-plan';
import { idTotalsOf } from './sheets/id-matcher';
import type { SheetContext, SheetOptions } from './sheets/options';
import { soundEntries } from './sound-entries';
import type { Tally } from './tally';

const EVENTS_PER_CHUNK = 1000;

export interface ImportOptions extends SheetOptions {
  readonly sender?: string;
  readonly file?: string;
  readonly list?: string;
  readonly confirmRemovals?: boolean;
  readonly dryRun?: boolean;
  readonly skipInvalid?: boolean;
  readonly onProgress?: (events: number) => void;
}

export interface AdoptOptions extends Pick<ImportOptions, 'sender' | 'file' | 'dryRun'> {
  readonly from?: ValidTime;
}

/** Stores files as imports, and takes them back. */
@Injectable()
export class Importer {
  constructor(
    private readonly store: Store,
    private readonly validator: EventValidator,
    private readonly catalog: EventCatalog,
    private readonly projection: ProjectionRunner,
  ) {}

  async file(
    tenant: string,
    read: () => Bytes,
    options: ImportOptions,
    tally: Tally,
  ): Promise<Receipt> {
    assertTenantName(tenant);
    if (options.confirmRemovals) {
      const message =
        "--confirm-removals is for a whole list (--list) or a snapshot of Qlik's. This file would remove nothing by leaving it out.";
      throw new LedgerError('invalid-request', message);
    }
    const { kind } = await sniff(read);
    const events = (): Chunks<Received> =>
      this.validator.unwrap(readJson(read(), LIMITS.fileBytes));
    if (kind === 'export') return this.restore(tenant, events, options, tally);

    const files = options.file === undefined ? [] : [options.file];
    const judge = this.validator.forInput({ tenant, now: this.store.clock() });
    const store = (
      received: Chunks<Received>,
      findRetracted: RetractionFinder,
      note: AppendNote,
    ): Promise<Receipt> =>
      this.append(
        tenant,
        reissued(
          validEntries(received, judge, options, tally),
          findRetracted,
          this.catalog.parser,
          tally.warnings,
        ),
        options,
        note,
      );
    if (kind !== 'sheet') {
      return store(events(), retractionsIn(await this.store.log.identities(tenant)), {
        import: { files },
      });
    }
    const context = await this.contextOf(tenant, tally);
    const sheet = await (await import('./sheets/read-sheet')).readSheet(read(), options, context);
    tally.ids = sheet.ids;
    return store(sheet.received, retractionsInViews(context), {
      import: { files, ...sheet.details },
    });
  }

  async list(
    tenant: string,
    files: readonly ListFile[],
    options: ImportOptions,
    tally: Tally,
  ): Promise<Receipt> {
    assertTenantName(tenant);
    const { log, clock } = this.store;
    const [list, asOf] = checkedList(options, files.length, clock());
    const { readList } = await import('./sheets/read-list');
    const { content, ids, conflicts, unterminated } = await readList(
      files,
      { ...options, list, asOf },
      await this.contextOf(tenant, tally),
    );
    tally.ids = ids;
    const index = await log.identities(tenant);
    const entries = this.underLock(tenant, options, tally, async () => {
      const stored = await loadList(log, index, tenant, list);
      const state = { head: await log.head(tenant), now: clock(), warnings: tally.warnings };
      const [events, outcome] = eventsOfList(
        stored,
        { ...content, isConfirmed: options.confirmRemovals === true },
        state,
      );
      tally.list = outcome;
      for (const name of outcome.removed > 0 ? unterminated : []) {
        tally.warnings.add(
          `${name} does not end with a line break, and rows have vanished. If the file was cut off, retract this import.`,
        );
      }
      return events;
    });
    return this.append(tenant, entries, options, {
      import: { files: files.map(({ name }) => name), list, asOf, conflicts, ...idTotalsOf(ids) },
    });
  }

  /** Without `from`, a tenant's first policy covers all of its record if there is none yet, and any other starts now. */
  async policy(
    tenant: string,
    file: Bytes,
    options: AdoptOptions,
    tally: Tally,
  ): Promise<Receipt & { from: string }> {
    assertTenantName(tenant);
    const { adoptionOf, BEFORE_ALL_DATA, isSamePolicy, readPolicyFile } =
      await import('./policy-file');
    const data = await readPolicyFile(file);
    const { adoptions, withViews, now } = await this.contextOf(tenant, tally);
    const start =
      (await withViews(({ checkpoint }) => Promise.resolve(checkpoint.start))) ?? FOREVER;
    const time = options.from ?? (start === FOREVER ? BEFORE_ALL_DATA : (now as number));
    const head = await this.store.log.head(tenant);
    const inForce = adoptions.findLast((each) => each.time <= time);
    if (inForce && isSamePolicy(data, policyInForce(adoptions, time))) {
      return { accepted: 0, duplicates: 1, position: head, from: formatTime(inForce.time) };
    }
    if (start < time) {
      tally.warnings.add(
        `The record begins at ${formatTime(start)}, before this policy does. Until ${formatTime(time)}, ${policyInForce(adoptions, time - 1).name} still answers. To cover it all, adopt the policy with --from ${formatTime(start)}.`,
      );
    }
    const event = { ...adoptionOf(data, time, head), scheduled: time > now || undefined };
    const entries = this.underLock(tenant, options, tally, () => Promise.resolve([event]));
    const files = options.file === undefined ? [] : [options.file];
    return {
      ...(await this.append(tenant, entries, options, { import: { files } })),
      from: formatTime(time),
    };
  }

  async planRetraction(tenant: string, order: RetractionOrder): Promise<RetractionPlan> {
    return planRetraction(
      this.store,
      this.catalog.parser,
      await this.store.log.identities(tenant),
      tenant,
      order,
    );
  }

  /** Carries out the plan, or plans anew if the log has moved on. Returns what was carried out. */
  async retract(
    tenant: string,
    order: RetractionOrder,
    plan: RetractionPlan,
    tally: Tally,
  ): Promise<[RetractionPlan, Receipt]> {
    const index = await this.store.log.identities(tenant);
    const record = plan.import;
    let done = plan;
    const entries = this.underLock(tenant, order, tally, async () => {
      const target = record ? { import: record.id } : order.target;
      const isCurrent = (await this.store.log.head(tenant)) === plan.head;
      if (!isCurrent)
        done = await planRetraction(this.store, this.catalog.parser, index, tenant, {
          ...order,
          target,
        });
      return done.events;
    });
    const receipt = await this.append(tenant, entries, order, {
      retractedImport: record?.retractedAt === null ? record.id : undefined,
    });
    return [done, receipt];
  }

  private restore(
    tenant: string,
    read: () => Chunks<Received>,
    options: ImportOptions,
    tally: Tally,
  ): Promise<Receipt> {
    if (options.skipInvalid) {
      throw new LedgerError(
        'invalid-request',
        'An export is restored whole, so nothing in it can be skipped.',
      );
    }
    const { log, clock } = this.store;
    const entries = (): Chunks<NewEntry> =>
      validEntries(read(), exportJudge(this.validator, { tenant, now: clock() }), options, tally);
    return options.dryRun
      ? log.rehearse(tenant, entries())
      : log.restore(tenant, entries, options.sender);
  }

  private append(
    tenant: string,
    entries: Chunks<NewEntry>,
    { dryRun, sender }: ImportOptions,
    note: AppendNote,
  ): Promise<Receipt> {
    return dryRun
      ? this.store.log.rehearse(tenant, entries)
      : this.store.log.append(tenant, entries, sender, note);
  }

  /** Events that depend on the log as it stands. `write` is called once the append holds the tenant's lock. */
  private async *underLock(
    tenant: string,
    options: ImportOptions,
    tally: Tally,
    write: () => Promise<CloudEvent[]>,
  ): AsyncGenerator<NewEntry[]> {
    const events = await write();
    function* received(): Generator<Received[]> {
      for (const chunk of chunksOf(events, EVENTS_PER_CHUNK)) {
        yield chunk.map((event) => {
          const text = JSON.stringify(event);
          return { line: 1, text, value: JSON.parse(text) as unknown };
        });
      }
    }
    const judge = this.validator.forInput({
      tenant,
      now: this.store.clock(),
      isLedgersOwn: true,
    });
    yield* validEntries(received(), judge, options, tally);
  }

  private async contextOf(tenant: string, { warnings }: Tally): Promise<SheetContext> {
    const { log, views, imports, clock } = this.store;
    await this.projection.catchUp(tenant);
    const withViews: SheetContext['withViews'] = (work) =>
      views.read(tenant, async (own) => own && work(own));
    const adoptions =
      (await withViews(async ({ facts, checkpoint: { position } }) =>
        (await facts.adoptions(0, position))
          .filter((fact) => countsAt(fact, position))
          .sort(inOrder),
      )) ?? [];
    return {
      catalog: this.catalog,
      withViews,
      entriesAt: (positions) => entriesAt(log, tenant, positions),
      adoptions,
      policies: policiesEverInForce(adoptions),
      imports: await imports.of(tenant),
      now: clock(),
      warnings,
    };
  }
}

function validEntries(
  input: Chunks<Received>,
  judge: Judge,
  { skipInvalid, onProgress }: ImportOptions,
  tally: Tally,
): AsyncGenerator<NewEntry[]> {
  return soundEntries(input, {
    judge,
    tally,
    maxEvents: Infinity,
    maxBadEvents: LIMITS.badEventsInFile,
    skipInvalid,
    onProgress,
  });
}

/** A row cannot be given a new id by its author, so any retraction of it counts, whoever sent that. */
function retractionsInViews({ withViews }: SheetContext): RetractionFinder {
  return async (events) => {
    const found = await withViews(async ({ retractions, checkpoint }) =>
      checkpoint.lastRetraction > 0 ? retractions.naming(events) : [],
    );
    return new Set(found?.map(identityKey));
  };
}
