import type { Session } from '@whocould/database';
import { ascending, ERASURE_SOURCE, type Redactor } from '@whocould/domain';
import { EntryTable } from '../log/entry-table';
import type { EventIdentifier, NewEntry } from '../log/event-log';
import type { LogHead } from '../log/tenant-table';

/** Keeps each tenant's redactor until the head of its log shows another erasure. */
export class RedactorCache {
  private readonly redactors = new Map<number, Redactor>();

  constructor(private readonly identifier: EventIdentifier) {}

  /** Undefined for a tenant that has erased nobody. */
  async get(session: Session, head: LogHead | undefined): Promise<Redactor | undefined> {
    if (!head?.lastErasure) return undefined;
    const cached = this.redactors.get(head.tenant);
    if (cached?.position === head.lastErasure) return cached;
    const table = new EntryTable(session, head.tenant);
    const located = await table.findBySource(ERASURE_SOURCE);
    const entries = await table.at(located.map(({ position }) => position).sort(ascending));
    const events = entries.map(({ event }): unknown => JSON.parse(event));
    const redactor = this.identifier.redactorOf(events, head.lastErasure);
    this.redactors.set(head.tenant, redactor);
    return redactor;
  }
}

/** Returns the same entry if it holds no erased text. */
export function redactEntry<Entry extends NewEntry>(
  entry: Entry,
  redactor: Redactor,
  identifier: EventIdentifier,
): Entry {
  const event: unknown = entry.parsed ?? JSON.parse(entry.event);
  const parsed = redactor.event(event);
  if (parsed === event) return entry;
  const identity = identifier.identityOf(parsed);
  return { ...entry, ...identity, event: JSON.stringify(parsed), parsed, hadErasedText: true };
}
