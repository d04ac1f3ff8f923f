import {
  canonicalJson,
  identityKey,
  type ValidationIssue,
  LedgerError,
  quote,
} from '@whocould/domain';
import type { EventIdentifier, NewEntry, EntryStamp } from './event-log';

type Identified = Pick<NewEntry, 'source' | 'id' | 'event'> & {
  readonly originalLeaf?: string | null;
};
export type Stamped<Entry> = Entry & EntryStamp;
export type RepeatCheck<Entry> = (stored: string, entry: Entry) => boolean;

const MAX_LISTED_CONFLICTS = 100;

/** Tracks the end of the log during an append: skips duplicates, and gives new entries a position and a time. */
export class EntrySequencer {
  /** The position ranges of the entries that were sent again. */
  readonly repeated: [first: number, last: number][] = [];
  private readonly committed: number;

  constructor(
    public end: EntryStamp,
    private readonly now: number,
    private readonly identifier: EventIdentifier,
  ) {
    this.committed = end.position;
  }

  /** `stored` holds the log's entries with these identities. Throws on a conflict. */
  sequence<Entry extends NewEntry>(
    entries: readonly Entry[],
    stored: readonly Stamped<Identified>[],
    isRepeat?: RepeatCheck<Entry>,
  ): Stamped<Entry>[] {
    const known = new Map<string, Stamped<Identified>>(
      stored.map((entry) => [identityKey(entry), entry]),
    );
    const fresh: Stamped<Entry>[] = [];
    const conflicts: ValidationIssue[] = [];
    for (const entry of entries) {
      const identity = identityKey(entry);
      const first = known.get(identity);
      if (entry.original)
        assertOriginalPosition(entry, first ?? this.next(entry.original.recordedAt));
      if (first && entry.originalLeaf !== undefined) assertSameRedaction(entry, first);
      if (!first) {
        this.end = this.next(entry.original?.recordedAt ?? this.now);
        const stamped = Object.assign(
          { position: this.end.position, recordedAt: this.end.recordedAt },
          entry,
        );
        known.set(identity, stamped);
        fresh.push(stamped);
      } else if (!this.isSameEvent(first.event, entry) && !isRepeat?.(first.event, entry)) {
        conflicts.push(this.conflictIssue(first, entry));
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

  /** An entry of an export must match exactly, since it claims to be the same leaf of the same tree. */
  private isSameEvent(stored: string, { event, original }: NewEntry): boolean {
    if (stored === event) return true;
    const compare = original ? 'exactContentOf' : 'contentOf';
    return this.identifier[compare](stored) === this.identifier[compare](event);
  }

  private noteRepeat(position: number): void {
    const last = this.repeated.at(-1);
    if (last?.[1] === position - 1) last[1] = position;
    else this.repeated.push([position, position]);
  }

  private next(time: number): EntryStamp {
    const { position, recordedAt } = this.end;
    return {
      position: position + 1,
      recordedAt: position === 0 ? time : Math.max(time, recordedAt),
    };
  }

  private conflictIssue(
    { position }: EntryStamp,
    { index, line, source, id }: NewEntry,
  ): ValidationIssue {
    const where =
      position <= this.committed ? `is stored at position ${position}` : 'came earlier here';
    const message = `${quote(id)} from ${quote(source)} ${where} with other content`;
    return { index, line, field: 'id', message };
  }
}

function assertOriginalPosition({ original, index, line }: NewEntry, place: EntryStamp): void {
  if (original?.position === place.position && original.recordedAt === place.recordedAt) return;
  throw new LedgerError(
    'event-conflict',
    'An export can be restored only into an empty tenant, or into an earlier state of its own log.',
    {
      errors: [{ index, line, field: 'position', message: 'does not fit the log that is stored' }],
    },
  );
}

/** A restore only adds, so it cannot carry an erasure over to entries that are already stored. */
function assertSameRedaction(entry: NewEntry, stored: Identified): void {
  const content = ({ event }: Identified): string => canonicalJson(JSON.parse(event));
  if (entry.originalLeaf === stored.originalLeaf && content(entry) === content(stored)) return;
  const { index, line } = entry;
  throw new LedgerError(
    'event-conflict',
    'This export has an erasure that the stored log lacks. Restore it into an empty ledger, and delete this one.',
    {
      errors: [
        { index, line, field: 'originalLeaf', message: 'marks a redaction that is not stored' },
      ],
    },
  );
}
