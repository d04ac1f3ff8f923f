import { DAY_MS, formatTime } from '@whocould/domain';
import type { CloudEvent, EventData, EventType } from '@whocould/events';

export interface DailyBatch {
  readonly recordedAt: number;
  readonly events: CloudEvent[];
}

const EVENING_MS = 20 * 3_600_000;

/** Collects the demo's events, and groups them into one batch per day, as a nightly job would. */
export class DemoEventCollector {
  private readonly entries: { time: number; learnedAt: number; event: Omit<CloudEvent, 'id'> }[] =
    [];

  /** Set `learnedAt` for an event that reaches the ledger later than it happened. */
  add<Type extends EventType>(
    time: number,
    actor: string,
    type: Type,
    data: EventData[Type],
    learnedAt = time,
  ): void {
    const event = {
      specversion: '1.0',
      source: 'demo',
      type,
      time: formatTime(time),
      userid: actor,
      data,
    };
    this.entries.push({ time, learnedAt, event });
  }

  toDailyBatches(): DailyBatch[] {
    const days = new Map<number, DailyBatch>();
    const ordered = this.entries.toSorted((a, b) => a.learnedAt - b.learnedAt);
    for (const [index, { learnedAt, event }] of ordered.entries()) {
      const recordedAt = learnedAt - (learnedAt % DAY_MS) + EVENING_MS;
      const batch = days.get(recordedAt) ?? { recordedAt, events: [] };
      batch.events.push({ id: `e${index + 1}`, ...event });
      days.set(recordedAt, batch);
    }
    return [...days.values()];
  }
}

/** Parses a UTC time such as "2025-03-14 16:30". */
export function utc(text: string): number {
  return Date.parse(`${text.replace(' ', 'T')}:00Z`);
}
