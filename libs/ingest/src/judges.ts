import { type CloudEvent, DAY_MS, type Issue, type RecordedTime } from '@whocould/domain';
import type { NewEntry, Stamp } from '@whocould/storage';
import { isObject } from 'class-validator';
import { LIMITS } from './limits';
import type { Parsed } from './reading/read-json';
import type { Arrival, EventValidator } from './validation/event-validator';
import { Required } from './validation/fields';
import { OBJECT, type Rule, TIMESTAMP } from './validation/rules';
import { type Fields, validateShape } from './validation/validate-shape';

/** Turns one value of an input into an entry, or says what is wrong with it. */
export type Judge = (item: Parsed, index: number) => NewEntry | Issue[];

export function eventJudge(validator: EventValidator, arrival: Arrival): Judge {
  return ({ value, text, line }, index) => {
    if (text.length > LIMITS.eventCharacters) {
      return [
        {
          field: '',
          message: `An event is longer than ${LIMITS.eventCharacters.toLocaleString('en')} characters.`,
        },
      ];
    }
    const issues = validator.issuesOf(value, arrival);
    if (issues.length > 0) return issues;
    const { source, id } = value as CloudEvent;
    return { source, id, event: text, index, line };
  };
}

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
    if (!isExportedEntry(value))
      return [{ field: '', message: 'An export holds only entries of an export.' }];
    const issues = validateShape(ExportedEntry, value as Fields, '');
    if (issues.length > 0) return issues;

    const { event, position, recordedAt } = value as ExportedEntry;
    const original = { position, recordedAt: Date.parse(recordedAt) };
    const misfit = misfitOf(original, previous, now);
    previous = original;
    if (misfit) return [misfit];
    const judge = eventJudge(validator, { tenant, now: original.recordedAt });
    const entry = judge({ value: event, text: JSON.stringify(event), line }, index);
    if (!Array.isArray(entry)) return { ...entry, original };
    return entry.map((issue) => ({ ...issue, field: `event.${issue.field}` }));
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
