import { canonicalJson, formatTime, type Position } from '@whocould/domain';
import { erasedMeanwhileError } from '../erasure/read-erasures';
import type { EventLog, LogEntry } from './event-log';
import { readEntriesBetween } from './read-entries';

/** An entry's bytes: the RFC 8785 canonical JSON of its event, position and time of recording, and its original leaf if it is redacted. */
export function toCanonicalEntry(entry: LogEntry): string {
  return formatCanonicalEntry(
    JSON.parse(entry.event),
    entry.position,
    formatTime(entry.recordedAt),
    entry.originalLeaf,
  );
}

export function formatCanonicalEntry(
  event: unknown,
  position: Position,
  recordedAt: string,
  originalLeaf?: string,
): string {
  const leaf = originalLeaf === undefined ? '' : `"originalLeaf":${JSON.stringify(originalLeaf)},`;
  return `{"event":${canonicalJson(event)},${leaf}"position":${position},"recordedAt":"${recordedAt}"}`;
}

/** The log up to a position, one entry a line. */
export async function* exportLog(
  log: EventLog,
  tenant: string,
  upTo: Position,
): AsyncGenerator<string> {
  for await (const entries of readEntriesBetween(log, tenant, 0, upTo)) {
    yield entries.map((entry) => `${toCanonicalEntry(entry)}\n`).join('');
  }
  // The entries that were read after it are redacted, and the export does not reach the erasure.
  if ((await log.lastErasure(tenant)) > upTo) throw erasedMeanwhileError();
}
