import { chunksOf, FOREVER, formatTime, type Position } from '@whocould/domain';
import { type EventData, parseOwnEvent } from '@whocould/events';
import type { EventLog } from '@whocould/storage';
import { formatReadableTime } from '../../responses/formatting';
import type { ReadSnapshot } from '../../snapshot/read-snapshot';
import type { Finding } from './findings.response';

const ENTRIES_PER_READ = 1000;

/** Findings about the record: where it starts, and changes that a snapshot found but no event reported. */
export async function recordFindings(snapshot: ReadSnapshot, log: EventLog): Promise<Finding[]> {
  const { start, baseline } = snapshot.beginning;
  const found: Finding[] = [];
  if (start < FOREVER) {
    found.push({
      kind: 'record-start',
      time: formatTime(start),
      message: `The ledger knows nothing before ${formatReadableTime(start)}.`,
    });
  }
  if (start < baseline && baseline < FOREVER) {
    const message = `Before the first snapshot, of ${formatReadableTime(baseline)}, access that no event mentions is missing.`;
    found.push({ kind: 'before-baseline', time: formatTime(baseline), message });
  }

  const headers = await snapshot.views.events.findSnapshotsAndDrift(snapshot.position);
  const snapshots = headers
    .filter(({ type }) => type === 'snapshot.taken')
    .sort((a, b) => a.time - b.time);
  const drift = headers.filter(({ type }) => type !== 'snapshot.taken');
  for (const chunk of chunksOf(
    [...snapshots.slice(-1), ...drift].map(({ position }) => position),
    ENTRIES_PER_READ,
  )) {
    for (const { position, event } of await log.pick(snapshot.tenant, chunk))
      found.push(...eventFindings(position, event));
  }
  return found;
}

function eventFindings(position: Position, event: string): Finding[] {
  const { type, time, notBefore, changes } = parseOwnEvent(JSON.parse(event));
  const data = changes[0]?.data as EventData['snapshot.taken'] & {
    user?: string;
    space?: string;
    subject?: string;
  };
  const about = { time: formatTime(time), positions: [position] };
  if (type === 'snapshot.taken')
    return (data.warnings ?? []).map((message) => ({
      kind: 'snapshot-warning',
      message,
      ...about,
    }));
  const window = `Between ${formatReadableTime(notBefore ?? time)} and ${formatReadableTime(time)}`;
  const message = `${window}, without an event: ${type} ${JSON.stringify(data)}`;
  return [
    { kind: 'drift', message, user: data.user, space: data.space, subject: data.subject, ...about },
  ];
}
