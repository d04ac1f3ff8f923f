import { DAY_MS, formatTime } from '@whocould/domain';
import type { CloudEvent, EventData, EventType } from '@whocould/events';

export interface Delivery {
  readonly recordedAt: number;
  readonly events: CloudEvent[];
}

const EVENING_MS = 20 * 3_600_000;

/** Collects invented events, and delivers them as a nightly job would. */
export class Journal {
  private readonly entries: { time: number; learnedAt: number; event: Omit<CloudEvent, 'id'> }[] =
    [];

  /** `learnedAt` is for news that reaches the ledger late. */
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

  deliveries(): Delivery[] {
    const days = new Map<number, Delivery>();
    const ordered = this.entries.toSorted((a, b) => a.learnedAt - b.learnedAt);
    for (const [index, { learnedAt, event }] of ordered.entries()) {
      const recordedAt = learnedAt - (learnedAt % DAY_MS) + EVENING_MS;
      const delivery = days.get(recordedAt) ?? { recordedAt, events: [] };
      delivery.events.push({ id: `e${index + 1}`, ...event });
      days.set(recordedAt, delivery);
    }
    return [...days.values()];
  }
}

/** A time in UTC, as "2025-03-14 16:30". */
export function on(text: string): number {
  return Date.parse(`${text.replace(' ', 'T')}:00Z`);
}
