import {
  formatCount,
  formatTime,
  getOrAdd,
  isJsonObject,
  LedgerError,
  type Period,
  type ValidTime,
} from '@whocould/domain';
import { LIMITS } from '@whocould/ingest';
import { parseEnvelope } from '../events/envelope';
import { oldestFirst, timeOfItem } from '../events/pages';
import type { QlikClient } from './qlik-client';
import { hasStatus } from './qlik-errors';
import { forEachConcurrently } from './request-limiter';

const ITEMS_PER_BATCH = 1000;

export interface AuditBatch {
  /** Oldest first. */
  readonly items: unknown[];
  /** Everything before this time has been read. */
  readonly completeTo: ValidTime;
}

/** The types of event that the tenant has. Undefined if Qlik does not say. */
export async function listAuditTypes(client: QlikClient): Promise<string[] | undefined> {
  const types: string[] = [];
  try {
    for await (const page of client.pages('/audits/types', {}))
      types.push(...page.filter((type) => typeof type === 'string'));
  } catch (error) {
    if (!hasStatus(error, 404)) throw error;
  }
  return types.length > 0 ? types : undefined;
}

/** One type's events, read oldest first and a few pages ahead. */
class AuditStream {
  private items: { item: unknown; time: ValidTime }[] = [];
  private readonly pages: AsyncGenerator<unknown[]>;
  private isDone = false;
  private isAscending = true;
  private lastTime = -Infinity;

  constructor(client: QlikClient, { from, to }: Period, eventType?: string) {
    const eventTime = `${formatTime(from)}/${formatTime(to)}`;
    this.pages = client.pages('/audits', {
      eventTime,
      ...(eventType && { eventType }),
      sort: '+eventTime',
      limit: 100,
    });
  }

  /** No event that is still to come is earlier than this. */
  get horizon(): ValidTime {
    return this.isDone ? Infinity : this.lastTime;
  }

  /** Reads until it has a batch with two different times. If Qlik does not keep to the order, it reads to the end. */
  async fill(): Promise<void> {
    const isEnough = (): boolean =>
      this.isAscending &&
      this.items.length >= ITEMS_PER_BATCH &&
      this.items[0]?.time !== this.lastTime;
    while (!this.isDone && !isEnough()) {
      const page = await this.pages.next();
      this.isDone = page.done === true;
      for (const item of page.done ? [] : page.value) {
        const time = timeOfItem(item) || this.lastTime;
        if (time < this.lastTime) this.isAscending = false;
        this.items.push({ item, time: (this.lastTime = time) });
      }
      if (this.items.length > LIMITS.auditItems)
        throw new LedgerError(
          'too-large',
          `Qlik gave more than ${formatCount(LIMITS.auditItems, 'event')} of one instant, or out of order.`,
        );
    }
  }

  takeBefore(end: ValidTime): { item: unknown; time: ValidTime }[] {
    const all = this.isAscending ? this.items : oldestFirst(this.items, ({ time }) => time, true);
    this.items = all.filter(({ time }) => time >= end);
    this.isAscending = true;
    return all.filter(({ time }) => time < end);
  }
}

/**
 * The events of these types in a period, or all events without `types`. However busy the period is, it comes in
 * short stretches, each of which is complete.
 */
export async function* readAudits(
  client: QlikClient,
  types: readonly string[] | undefined,
  period: Period,
): AsyncGenerator<AuditBatch> {
  const streams = (types ?? [undefined]).map((type) => new AuditStream(client, period, type));
  for (let horizon = -Infinity; horizon < Infinity;) {
    await forEachConcurrently(streams, (stream) => stream.fill());
    horizon = Math.min(...streams.map((stream) => stream.horizon));
    const taken = streams
      .flatMap((stream) => stream.takeBefore(horizon))
      .sort((a, b) => a.time - b.time);
    yield { items: taken.map(({ item }) => item), completeTo: Math.min(horizon, period.to) };
  }
}

/**
 * Only a listing of all types shows the order of two events of one instant. So where that order could matter,
 * this reads the instant again without a filter.
 */
export async function orderTies(client: QlikClient, items: readonly unknown[]): Promise<unknown[]> {
  const kinds = new Map<string, Set<string>>();
  const tied = new Set<ValidTime>();
  for (const item of items.filter(isJsonObject)) {
    const { kind, data } = parseEnvelope(item);
    const time = timeOfItem(item);
    const about = JSON.stringify([time, data.spaceId ?? data.id ?? data.subject]);
    if (getOrAdd(kinds, about, () => new Set()).add(kind).size > 1 && !Number.isNaN(time))
      tied.add(time);
  }
  const idOf = (item: unknown): unknown =>
    isJsonObject(item) ? (item.id ?? item.eventId) : undefined;
  const ranks = new Map<unknown, number>();
  await forEachConcurrently([...tied], async (time) => {
    for await (const batch of readAudits(client, undefined, { from: time - 1, to: time + 1000 }))
      for (const item of batch.items)
        if (timeOfItem(item) === time) ranks.set(idOf(item), ranks.size);
  });
  const rankOf = (item: unknown): number => ranks.get(idOf(item)) ?? 0;
  return tied.size === 0
    ? [...items]
    : items.toSorted((a, b) => timeOfItem(a) - timeOfItem(b) || rankOf(a) - rankOf(b));
}
