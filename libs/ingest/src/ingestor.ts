import { assertTenantName, LedgerError } from '@whocould/domain';
import { policiesEverInForce } from '@whocould/policy';
import type { Chunks, NewEntry, Receipt, Store } from '@whocould/storage';
import { exportJudge } from './export-judge';
import { eventJudge } from './judges';
import { LIMITS } from './limits';
import { type Origin, quarantineRow } from './messages/quarantine-row';
import { unpaged } from './qlik/pages';
import type { Bytes } from './reading/bytes';
import { readJson, type Received } from './reading/read-json';
import { sniff } from './reading/sniff';
import type { SheetContext, SheetOptions } from './sheets/options';
import { breathing, ITEMS_PER_BREATH, soundEntries } from './sound-entries';
import { type Outcome, Tally } from './tally';
import type { EventValidator } from './validation/event-validator';

export interface ImportOptions extends SheetOptions {
  readonly sender?: string;
  readonly dryRun?: boolean;
  readonly skipInvalid?: boolean;
  readonly onProgress?: (events: number) => void;
}

export type AppendListener = (tenant: string, receipt: Receipt) => void;

/** Reads, validates and appends. An input is stored whole or not at all. */
export class Ingestor {
  private readonly listeners: AppendListener[] = [];

  constructor(
    private readonly store: Pick<Store, 'log' | 'views' | 'quarantine' | 'clock'>,
    private readonly validator: EventValidator,
  ) {}

  /** Called after each append, by whichever way it came. */
  onAppend(listener: AppendListener): void {
    this.listeners.push(listener);
  }

  /** A request body, which is validated in full before the log is locked. */
  async ingestBatch(tenant: string, body: Uint8Array, sender?: string): Promise<Outcome> {
    const tally = new Tally();
    const receipt = await this.append(
      tenant,
      await this.validate(tenant, readJson([body], LIMITS.bodyBytes), tally),
      sender,
    );
    await this.quarantine(tenant, tally, { via: 'request' });
    return tally.outcome(receipt);
  }

  /** A file of events, which streams into the log; a spreadsheet; or an export, which is restored as it was. */
  async ingestFile(
    tenant: string,
    read: () => Bytes,
    options: ImportOptions = {},
  ): Promise<Outcome> {
    assertTenantName(tenant);
    const [{ kind }, tally, { log }] = [await sniff(read), new Tally(), this.store];
    const { dryRun, skipInvalid, onProgress, sender } = options;
    if (kind === 'export' && skipInvalid) {
      throw new LedgerError(
        'invalid-request',
        'An export is restored whole, so nothing in it can be skipped.',
      );
    }
    const rows =
      kind === 'sheet' ? await this.readSheet(tenant, read(), options, tally) : undefined;
    const entries = (): Chunks<NewEntry> => {
      const judge = (kind === 'export' ? exportJudge : eventJudge)(this.validator, {
        tenant,
        now: this.store.clock(),
      });
      const sieve = {
        judge,
        tally,
        maxEvents: Infinity,
        maxBadEvents: LIMITS.badEventsInFile,
        skipInvalid,
        onProgress,
      };
      return soundEntries(rows ?? unpaged(readJson(read(), LIMITS.fileBytes)), sieve);
    };

    if (dryRun) return tally.outcome(await log.rehearse(tenant, entries()), true);
    const receipt = await (kind === 'export'
      ? log.restore(tenant, entries, sender)
      : log.append(tenant, entries(), sender));
    this.announce(tenant, receipt);
    await this.quarantine(tenant, tally, { via: 'import' });
    return tally.outcome(receipt);
  }

  async validate(tenant: string, batch: Chunks<Received>, tally: Tally): Promise<NewEntry[][]> {
    assertTenantName(tenant);
    const judge = eventJudge(this.validator, { tenant, now: this.store.clock() });
    const chunks: NewEntry[][] = [];
    const sieve = { judge, tally, maxEvents: LIMITS.batchEvents, maxBadEvents: Infinity };
    for await (const chunk of soundEntries(unpaged(batch), sieve)) chunks.push(chunk);
    return chunks;
  }

  async append(tenant: string, valid: readonly NewEntry[][], sender?: string): Promise<Receipt> {
    const entries = valid.flat();
    // Only a plain list can share a commit with others, and a short one needs no pause.
    const paced = entries.length > ITEMS_PER_BREATH ? breathing([entries]) : [entries];
    const receipt = await this.store.log.append(tenant, paced, sender);
    this.announce(tenant, receipt);
    return receipt;
  }

  private async readSheet(
    tenant: string,
    file: Bytes,
    options: SheetOptions,
    tally: Tally,
  ): Promise<Chunks<Received>> {
    const withViews: SheetContext['withViews'] = (work) =>
      this.store.views.read(tenant, async (views) => views && work(views));
    const adoptions = await withViews(({ facts, checkpoint }) =>
      facts.adoptions(0, checkpoint.position),
    );
    const { readSheet } = await import('./sheets/read-sheet');
    const context = {
      withViews,
      policies: policiesEverInForce(adoptions ?? []),
      now: this.store.clock(),
      warnings: tally.warnings,
    };
    return readSheet(file, options, context);
  }

  /** After the append, and before the answer: a sender that hears none sends again, and loses nothing. */
  private async quarantine(tenant: string, { setAside }: Tally, origin: Origin): Promise<void> {
    if (setAside.length === 0) return;
    const now = this.store.clock();
    await this.store.quarantine.add(
      setAside.map(({ text, error }) =>
        quarantineRow({ tenant, origin, payload: Buffer.from(text), error }, now),
      ),
    );
  }

  private announce(tenant: string, receipt: Receipt): void {
    for (const listener of this.listeners) listener(tenant, receipt);
  }
}
