import { setImmediate as breathe } from 'node:timers/promises';
import {
  assertTenantName,
  type CloudEvent,
  counted,
  type Issue,
  LedgerError,
} from '@whocould/domain';
import type { NewEntry, Receipt, Store } from '@whocould/storage';
import { LIMITS } from './limits';
import type { Bytes } from './reading/bytes';
import { readJson, type Received } from './reading/read-json';
import type { EventValidator } from './validation/event-validator';

interface Bounds {
  readonly events: number;
  readonly badEvents: number;
}

/** Reads, validates and appends. An input is stored whole or not at all. */
export class Ingestor {
  constructor(
    private readonly store: Pick<Store, 'log' | 'clock'>,
    private readonly validator: EventValidator,
  ) {}

  /** A request body, which is validated in full before the log is locked. */
  async ingestBatch(tenant: string, body: Uint8Array): Promise<Receipt> {
    assertTenantName(tenant);
    const bounds = { events: LIMITS.batchEvents, badEvents: Infinity };
    const chunks: NewEntry[][] = [];
    for await (const chunk of this.valid(tenant, readJson([body], LIMITS.bodyBytes), bounds)) {
      chunks.push(chunk);
    }
    return this.store.log.append(tenant, breathing(chunks));
  }

  /** A file of any length, which streams into one transaction. */
  async ingestFile(
    tenant: string,
    file: Bytes,
    onProgress?: (events: number) => void,
  ): Promise<Receipt> {
    assertTenantName(tenant);
    const bounds = { events: Infinity, badEvents: LIMITS.badEventsInFile };
    const received = readJson(file, LIMITS.fileBytes);
    return this.store.log.append(tenant, this.valid(tenant, received, bounds, onProgress));
  }

  /** After the first bad event it yields no more, but reads on to name the others. */
  private async *valid(
    tenant: string,
    input: AsyncIterable<Received[]>,
    bounds: Bounds,
    onProgress?: (events: number) => void,
  ): AsyncGenerator<NewEntry[]> {
    const arrival = { tenant, now: this.store.clock() };
    const errors: Issue[] = [];
    let [count, bad] = [0, 0];
    for await (const chunk of breathing(input)) {
      if (count + chunk.length > bounds.events) throw tooManyEvents(bounds.events);
      const entries: NewEntry[] = [];
      for (const item of chunk) {
        const [index, line] = [count++, item.line];
        const issues =
          'fault' in item
            ? [{ field: '', message: item.fault }]
            : this.validator.issuesOf(item.value, arrival);
        if ('value' in item && issues.length === 0) {
          const { source, id } = item.value as CloudEvent;
          entries.push({ source, id, event: item.text, index, line });
          continue;
        }
        errors.push(...issues.map((issue) => ({ index, line, ...issue })));
        if (++bad >= bounds.badEvents) throw refusal(`At least ${counted(bad, 'event')}`, errors);
      }
      if (bad === 0) yield entries;
      onProgress?.(count);
    }
    if (bad > 0) throw refusal(`${bad.toLocaleString('en')} of ${counted(count, 'event')}`, errors);
  }
}

/** Lets other requests be served between chunks. */
async function* breathing<T>(chunks: AsyncIterable<T[]> | Iterable<T[]>): AsyncGenerator<T[]> {
  let first = true;
  for await (const chunk of chunks) {
    if (chunk.length === 0) continue;
    if (!first) await breathe();
    first = false;
    yield chunk;
  }
}

function refusal(howMany: string, errors: Issue[]): LedgerError {
  return new LedgerError(
    'invalid-events',
    `${howMany} cannot be accepted, so nothing was stored.`,
    { errors },
  );
}

function tooManyEvents(most: number): LedgerError {
  const message = `A batch may hold ${counted(most, 'event')}. Split it, or import it as a file.`;
  return new LedgerError('too-large', message);
}
