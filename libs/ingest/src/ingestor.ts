import { assertTenantName } from '@whocould/domain';
import type { Chunks, NewEntry, Receipt, Store } from '@whocould/storage';
import { eventJudge, exportJudge, isExportedEntry } from './judges';
import { LIMITS } from './limits';
import type { Bytes } from './reading/bytes';
import { readJson, type Received } from './reading/read-json';
import { type Bounds, breathing, soundEntries } from './sound-entries';
import type { EventValidator } from './validation/event-validator';

const BATCH: Bounds = { events: LIMITS.batchEvents, badEvents: Infinity };
const FILE: Bounds = { events: Infinity, badEvents: LIMITS.badEventsInFile };

export type AppendListener = (tenant: string, receipt: Receipt) => void;

/** Reads, validates and appends. An input is stored whole or not at all. */
export class Ingestor {
  private readonly listeners: AppendListener[] = [];

  constructor(
    private readonly store: Pick<Store, 'log' | 'clock'>,
    private readonly validator: EventValidator,
  ) {}

  /** Called after each append, by whichever way it came. */
  onAppend(listener: AppendListener): void {
    this.listeners.push(listener);
  }

  /** A request body, which is validated in full before the log is locked. */
  async ingestBatch(tenant: string, body: Uint8Array): Promise<Receipt> {
    return this.append(tenant, await this.validate(tenant, readJson([body], LIMITS.bodyBytes)));
  }

  /** A file of any length, which streams into the log. An export is restored as it was. */
  async ingestFile(
    tenant: string,
    read: () => Bytes,
    onProgress?: (events: number) => void,
  ): Promise<Receipt> {
    assertTenantName(tenant);
    const isExport = await startsAsExport(read());
    const entries = (): Chunks<NewEntry> => {
      const judge = (isExport ? exportJudge : eventJudge)(this.validator, {
        tenant,
        now: this.store.clock(),
      });
      return soundEntries(readJson(read(), LIMITS.fileBytes), judge, FILE, onProgress);
    };
    const { log } = this.store;
    return this.announce(
      tenant,
      await (isExport ? log.restore(tenant, entries) : log.append(tenant, entries())),
    );
  }

  async validate(tenant: string, batch: Chunks<Received>): Promise<NewEntry[][]> {
    assertTenantName(tenant);
    const judge = eventJudge(this.validator, { tenant, now: this.store.clock() });
    const chunks: NewEntry[][] = [];
    for await (const chunk of soundEntries(batch, judge, BATCH)) chunks.push(chunk);
    return chunks;
  }

  async append(tenant: string, valid: readonly NewEntry[][]): Promise<Receipt> {
    return this.announce(tenant, await this.store.log.append(tenant, breathing(valid)));
  }

  private announce(tenant: string, receipt: Receipt): Receipt {
    for (const listener of this.listeners) listener(tenant, receipt);
    return receipt;
  }
}

async function startsAsExport(file: Bytes): Promise<boolean> {
  for await (const [first] of readJson(file, LIMITS.fileBytes)) {
    if (first) return 'value' in first && isExportedEntry(first.value);
  }
  return false;
}
