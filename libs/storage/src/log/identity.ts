import { hash } from 'node:crypto';
import {
  type CloudEvent,
  essenceOf,
  identityKey,
  isJson,
  isQlikEvent,
  type Issue,
  LedgerError,
  openEnvelope,
  QLIK_SOURCE,
  quoted,
} from '@whocould/domain';
import { canonicalJson } from './canonical-json';
import type { NewEntry, Stamp } from './event-log';

type Identified = Pick<NewEntry, 'source' | 'id' | 'event'>;
export type Stamped<Entry> = Entry & Stamp;

const MAX_LISTED_CONFLICTS = 100;

/**
 * What makes two deliveries the same event. The order of keys and the spacing do not count, and
 * nor does `datacontenttype`, which depends on the way that an event travels.
 */
export function contentOf(event: string): string {
  const parsed: unknown = JSON.parse(event);
  if (isQlikEvent(parsed)) return JSON.stringify(essenceOf(openEnvelope(parsed)));
  return canonicalJson(isJson(parsed) ? { ...parsed, datacontenttype: undefined } : parsed);
}

/** An event's `source` and `id`. One of Qlik's without an id is known by its content. */
export function identityOfStored(event: unknown): Pick<NewEntry, 'source' | 'id'> {
  if (!isQlikEvent(event))
    return { source: (event as CloudEvent).source, id: (event as CloudEvent).id };
  const { id, kind, time = '', data } = openEnvelope(event);
  const derived = (): string =>
    hash('sha256', canonicalJson([kind, Date.parse(time), data]), 'base64url');
  return { source: QLIK_SOURCE, id: id ?? derived() };
}

/** The end of a log while an append moves it: sorts out repeats, and stamps what is new. */
export class Stamper {
  /** The stored entries that came again. */
  readonly repeated: [first: number, last: number][] = [];
  private readonly committed: number;

  constructor(
    public end: Stamp,
    private readonly now: number,
  ) {
    this.committed = end.position;
  }

  /** `stored` holds the log's entries with these identities. Throws on a conflict. */
  admit<Entry extends NewEntry>(
    entries: readonly Entry[],
    stored: readonly Stamped<Identified>[],
  ): Stamped<Entry>[] {
    const known = new Map(stored.map((entry) => [identityKey(entry), entry]));
    const fresh: Stamped<Entry>[] = [];
    const conflicts: Issue[] = [];
    for (const entry of entries) {
      const identity = identityKey(entry);
      const first = known.get(identity);
      if (entry.original) assertInPlace(entry, first ?? this.next(entry.original.recordedAt));
      if (!first) {
        this.end = this.next(entry.original?.recordedAt ?? this.now);
        const stamped = Object.assign(
          { position: this.end.position, recordedAt: this.end.recordedAt },
          entry,
        );
        known.set(identity, stamped);
        fresh.push(stamped);
      } else if (first.event !== entry.event && contentOf(first.event) !== contentOf(entry.event)) {
        conflicts.push(this.conflictBetween(first, entry));
      } else this.noteRepeat(first.position);
    }
    if (conflicts.length === 0) return fresh;
    throw new LedgerError(
      'event-conflict',
      'An id was used again for different content, so nothing was stored. ' +
        'To correct the record, send a new event with a new id.',
      { errors: conflicts.slice(0, MAX_LISTED_CONFLICTS) },
    );
  }

  private noteRepeat(position: number): void {
    const last = this.repeated.at(-1);
    if (last?.[1] === position - 1) last[1] = position;
    else this.repeated.push([position, position]);
  }

  private next(time: number): Stamp {
    const { position, recordedAt } = this.end;
    return {
      position: position + 1,
      recordedAt: position === 0 ? time : Math.max(time, recordedAt),
    };
  }

  private conflictBetween({ position }: Stamp, { index, line, source, id }: NewEntry): Issue {
    const where =
      position <= this.committed ? `is stored at position ${position}` : 'came earlier here';
    const message = `${quoted(id)} from ${quoted(source)} ${where} with other content`;
    return { index, line, field: 'id', message };
  }
}

function assertInPlace({ original, index, line }: NewEntry, place: Stamp): void {
  if (original?.position === place.position && original.recordedAt === place.recordedAt) return;
  throw new LedgerError(
    'event-conflict',
    'An export can be restored only into an empty tenant, or into an earlier state of its own log.',
    {
      errors: [{ index, line, field: 'position', message: 'does not fit the log that is stored' }],
    },
  );
}
