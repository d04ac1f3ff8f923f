import { type Issue, LedgerError, quoted } from '@whocould/domain';
import canonicalize from 'canonicalize';
import type { NewEntry } from './event-log';

interface Known {
  readonly source: string;
  readonly id: string;
  readonly event: string;
  readonly position?: number;
}

const MAX_LISTED_CONFLICTS = 100;

/**
 * The entries that are not yet known, each once. Throws where an identity comes with other content.
 * `committed` is the log's end before this append: what lies past it came in the same input.
 */
export function withoutRepeats(
  entries: readonly NewEntry[],
  stored: readonly Known[],
  committed: number,
): NewEntry[] {
  const known = new Map<string, Known>(stored.map((entry) => [identityOf(entry), entry]));
  const fresh: NewEntry[] = [];
  const conflicts: Issue[] = [];
  for (const entry of entries) {
    const identity = identityOf(entry);
    const first = known.get(identity);
    if (!first) {
      known.set(identity, entry);
      fresh.push(entry);
    } else if (!sameContent(first.event, entry.event)) {
      conflicts.push(conflictBetween(first, entry, committed));
    }
  }
  if (conflicts.length === 0) return fresh;
  throw new LedgerError(
    'event-conflict',
    'An id was used again for different content, so nothing was stored. ' +
      'To correct the record, send a new event with a new id.',
    { errors: conflicts.slice(0, MAX_LISTED_CONFLICTS) },
  );
}

function identityOf({ source, id }: Known): string {
  return `${source}\0${id}`;
}

/** The order of keys and the spacing are not content. */
function sameContent(a: string, b: string): boolean {
  return a === b || canonicalize(JSON.parse(a)) === canonicalize(JSON.parse(b));
}

function conflictBetween(
  { position = Infinity }: Known,
  entry: NewEntry,
  committed: number,
): Issue {
  const where = position <= committed ? `is stored at position ${position}` : 'came earlier here';
  const message = `${quoted(entry.id)} from ${quoted(entry.source)} ${where} with other content`;
  return { index: entry.index, line: entry.line, field: 'id', message };
}
