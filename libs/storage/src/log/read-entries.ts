import { chunksOf, hasErrorCode, LedgerError, type Position, quote } from '@whocould/domain';
import type { EventLog, LogEntry } from './event-log';

export const MAX_READ_BYTES = 64 * 2 ** 20;
const ENTRIES_PER_READ = 1000;

export function readTooLargeError(): LedgerError {
  return new LedgerError(
    'too-large',
    `These events exceed ${MAX_READ_BYTES / 2 ** 20} MiB. Use a smaller limit.`,
  );
}

export function damagedLogError(tenant: string, how: string): LedgerError {
  return new LedgerError('store-unavailable', `The log of ${quote(tenant)} is damaged: ${how}.`);
}

/** Throws if a position is missing, so that a gap in the log is never skipped silently. */
export function ensureNoGaps(
  tenant: string,
  positions: readonly Position[],
  entries: LogEntry[],
): LogEntry[] {
  if (entries.length === positions.length) return entries;
  const found = new Set(entries.map(({ position }) => position));
  const missing = positions.find((position) => !found.has(position));
  if (missing === undefined) return entries;
  throw damagedLogError(tenant, `position ${missing} is missing`);
}

/** Every entry in (after, upTo], a few at a time. */
export async function* readEntriesBetween(
  log: Pick<EventLog, 'read'>,
  tenant: string,
  after: Position,
  upTo: Position,
): AsyncGenerator<LogEntry[]> {
  for (let position = after; position < upTo;) {
    const entries = await log.read(tenant, position, Math.min(ENTRIES_PER_READ, upTo - position));
    const last = entries.at(-1);
    if (!last) throw damagedLogError(tenant, `position ${position + 1} is missing`);
    yield entries;
    position = last.position;
  }
}

/** The entries at these positions, a few at a time. */
export async function* readEntriesAt(
  log: Pick<EventLog, 'pick'>,
  tenant: string,
  positions: readonly Position[],
): AsyncGenerator<LogEntry[]> {
  for (const chunk of chunksOf(positions, ENTRIES_PER_READ))
    yield* readSplittingIfTooLarge(log, tenant, chunk);
}

async function* readSplittingIfTooLarge(
  log: Pick<EventLog, 'pick'>,
  tenant: string,
  positions: readonly Position[],
): AsyncGenerator<LogEntry[]> {
  try {
    yield await log.pick(tenant, positions);
  } catch (error) {
    if (!hasErrorCode(error, 'too-large') || positions.length < 2) throw error;
    for (const half of chunksOf(positions, Math.ceil(positions.length / 2))) {
      yield* readSplittingIfTooLarge(log, tenant, half);
    }
  }
}
