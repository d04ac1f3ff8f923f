import { DAY_MS, type Issue, type RecordedTime } from '@whocould/domain';
import type { Stamp } from '@whocould/storage';
import {
  type Fields,
  OBJECT,
  Required,
  type Rule,
  TIMESTAMP,
  validateShape,
} from '@whocould/validation';
import { isObject } from 'class-validator';
import type { Arrival } from './envelope-checks';
import type { EventValidator } from './event-validator';
import { type Judge, refused } from './judgement';

const POSITION: Rule = {
  fault: (value) => (Number.isSafeInteger(value) ? undefined : 'must be a whole number'),
  schema: { type: 'integer' },
};

class ExportedEntry {
  @Required(OBJECT) event!: object;
  @Required(POSITION) position!: number;
  @Required(TIMESTAMP) recordedAt!: string;
}

export function isExportedEntry(value: unknown): boolean {
  return isObject(value) && 'event' in value && 'position' in value && !('specversion' in value);
}

/** For the lines of an export, in their order. Each event is judged as of when it was recorded. */
export function exportJudge(validator: EventValidator, { tenant, now }: Arrival): Judge {
  let previous: Stamp | undefined;
  return ({ value, line }, index) => {
    if (!isExportedEntry(value)) return refused('An export holds only entries of an export.');
    const issues = validateShape(ExportedEntry, value as Fields, '');
    if (issues.length > 0) return { issues };

    const { event, position, recordedAt } = value as ExportedEntry;
    const original = { position, recordedAt: Date.parse(recordedAt) };
    const misfit = misfitOf(original, previous, now);
    previous = original;
    if (misfit) return { issues: [misfit] };
    const judge = validator.forInput({ tenant, now: original.recordedAt, isLedgersOwn: true });
    const judgement = judge({ value: event, text: JSON.stringify(event), line }, index);
    if ('entry' in judgement) return { ...judgement, entry: { ...judgement.entry, original } };
    if ('ignored' in judgement) return refused('The ledger never stores this event.');
    const faults = 'issues' in judgement ? judgement.issues : judgement.setAside;
    return { issues: faults.map((issue) => ({ ...issue, field: `event.${issue.field}` })) };
  };
}

function misfitOf(stamp: Stamp, previous: Stamp | undefined, now: RecordedTime): Issue | undefined {
  const expected = (previous?.position ?? 0) + 1;
  if (stamp.position !== expected)
    return { field: 'position', message: `must be ${expected}: an export has no gaps` };
  if (previous && stamp.recordedAt < previous.recordedAt) {
    return { field: 'recordedAt', message: 'is earlier than that of the entry before' };
  }
  return stamp.recordedAt > now + DAY_MS
    ? { field: 'recordedAt', message: 'lies in the future' }
    : undefined;
}
