import { formatTime, type Position } from '@whocould/domain';
import { canonicalJson } from './canonical-json';
import type { EventLog, LogEntry } from './event-log';
import { entriesBetween } from './reading';

/** An entry's bytes: the RFC 8785 canonical JSON of its event, position and time of recording. */
export function canonicalEntry({ event, position, recordedAt }: LogEntry): string {
  return `{"event":${canonicalJson(JSON.parse(event))},"position":${position},"recordedAt":"${formatTime(recordedAt)}"}`;
}

/** The log up to a position, one entry a line. */
export async function* exportLog(
  log: EventLog,
  tenant: string,
  upTo: Position,
): AsyncGenerator<string> {
  for await (const entries of entriesBetween(log, tenant, 0, upTo)) {
    yield entries.map((entry) => `${canonicalEntry(entry)}\n`).join('');
  }
}
