import { Injectable } from '@nestjs/common';
import { assertTenantName } from '@whocould/domain';
import { EventParser } from '@whocould/events';
import { ProjectionRunner } from '@whocould/projection';
import {
  type AppendNote,
  type Chunks,
  type NewEntry,
  type Receipt,
  Store,
} from '@whocould/storage';
import { EventValidator } from './event-validator';
import { type AdoptOptions, Importer, type ImportOptions } from './importer';
import { LIMITS } from './limits';
import type { ListFile } from './lists/list-import';
import { type Origin, quarantineRow } from './messages/quarantine-row';
import type { Bytes } from './reading/bytes';
import { readJson, type Received } from './reading/read-json';
import { reissued } from './retraction/reissue';
import { retractionsIn } from './retraction/retraction-events';
import type { RetractionOrder, RetractionPlan } from './retraction/retraction-plan';
import { breathing, ITEMS_PER_BREATH, soundEntries } from './sound-entries';
import { type Outcome, Tally } from './tally';

export type AppendListener = (tenant: string, receipt: Receipt) => void;

/** Reads, validates and appends. An input is stored whole or not at all. */
@Injectable()
export class Ingestor {
  private readonly listeners: AppendListener[] = [];

  constructor(
    private readonly store: Store,
    private readonly validator: EventValidator,
    private readonly parser: EventParser,
    private readonly importer: Importer,
    private readonly projection: ProjectionRunner,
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
  ingestFile(tenant: string, read: () => Bytes, options: ImportOptions = {}): Promise<Outcome> {
    if (options.list !== undefined)
      return this.ingestList(tenant, [{ name: options.file ?? 'The file', read }], options);
    return this.importing(tenant, options, (tally) =>
      this.importer.file(tenant, read, options, tally),
    );
  }

  /** The whole of the list `options.list` at `options.asOf`. */
  ingestList(tenant: string, files: readonly ListFile[], options: ImportOptions): Promise<Outcome> {
    return this.importing(tenant, options, (tally) =>
      this.importer.list(tenant, files, options, tally),
    );
  }

  adoptPolicy(tenant: string, file: Bytes, options: AdoptOptions = {}): Promise<Outcome> {
    return this.importing(tenant, options, (tally) =>
      this.importer.policy(tenant, file, options, tally),
    );
  }

  planRetraction(tenant: string, order: RetractionOrder): Promise<RetractionPlan> {
    return this.importer.planRetraction(tenant, order);
  }

  async retract(
    tenant: string,
    order: RetractionOrder,
    plan: RetractionPlan,
  ): Promise<[RetractionPlan, Receipt]> {
    const [done, receipt] = await this.importer.retract(tenant, order, plan, new Tally());
    this.announce(tenant, receipt);
    return [done, receipt];
  }

  async validate(tenant: string, batch: Chunks<Received>, tally: Tally): Promise<NewEntry[][]> {
    assertTenantName(tenant);
    const judge = this.validator.forInput({ tenant, now: this.store.clock() });
    const chunks: NewEntry[][] = [];
    const sieve = { judge, tally, maxEvents: LIMITS.batchEvents, maxBadEvents: Infinity };
    for await (const chunk of soundEntries(this.validator.unwrap(batch), sieve)) chunks.push(chunk);
    return chunks;
  }

  async append(
    tenant: string,
    valid: readonly NewEntry[][],
    sender?: string,
    note?: AppendNote,
  ): Promise<Receipt> {
    const { log } = this.store;
    const entries = valid.flat();
    let receipt: Receipt;
    if (note) {
      const findRetracted = retractionsIn(await log.identities(tenant));
      const chunks = reissued(breathing([entries]), findRetracted, this.parser, new Set());
      receipt = await log.append(tenant, chunks, sender, note);
    } else if (entries.length > ITEMS_PER_BREATH) {
      receipt = await log.append(tenant, breathing([entries]), sender);
    } else {
      receipt = await log.appendSmallBatch(tenant, entries, sender);
    }
    this.announce(tenant, receipt);
    return receipt;
  }

  private async importing(
    tenant: string,
    { dryRun }: ImportOptions,
    work: (tally: Tally) => Promise<Receipt>,
  ): Promise<Outcome> {
    const tally = new Tally();
    const receipt = await work(tally);
    if (dryRun) return tally.outcome(receipt, true);
    this.announce(tenant, receipt);
    await this.quarantine(tenant, tally, { via: 'import' });
    return tally.outcome(receipt);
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
    this.projection.notifyOfAppend(tenant, receipt);
    for (const listener of this.listeners) listener(tenant, receipt);
  }
}
