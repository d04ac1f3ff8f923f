import { DAY_MS, type ValidationIssue, type RecordedTime } from '@whocould/domain';
import type { EntryStamp } from '@whocould/storage';
import {
  type RawFields,
  OBJECT,
  Required,
  type FieldRule,
  TIMESTAMP,
  validateShape,
} from '@whocould/validation';
import { isObject } from 'class-validator';
import type { ValidationContext } from './envelope-checks';
import type { EventValidator } from './event-validator';
import { type ItemValidator, invalidResult } from './validation-result';

const POSITION: FieldRule = {
  findError: (value) => (Number.isSafeInteger(value) ? undefined : 'must be a whole number'),
  schema: { type: 'integer' },
};

class ExportedEntryDto {
  @Required(OBJECT) event!: object;
  @Required(POSITION) position!: number;
  @Required(TIMESTAMP) recordedAt!: string;
}

export function isExportedEntry(value: unknown): boolean {
  return isObject(value) && 'event' in value && 'position' in value && !('specversion' in value);
}

/** Validates an export's entries, in order. Each event is checked as of the time it was recorded. */
export function createExportValidator(
  validator: EventValidator,
  { tenant, now }: ValidationContext,
): ItemValidator {
  let previous: EntryStamp | undefined;
  return ({ value, line }, index) => {
    if (!isExportedEntry(value)) return invalidResult('An export holds only entries of an export.');
    const issues = validateShape(ExportedEntryDto, value as RawFields, '');
    if (issues.length > 0) return { issues };

    const { event, position, recordedAt } = value as ExportedEntryDto;
    const original = { position, recordedAt: Date.parse(recordedAt) };
    const sequenceIssue = findSequenceIssue(original, previous, now);
    previous = original;
    if (sequenceIssue) return { issues: [sequenceIssue] };
    const validateItem = validator.createItemValidator({
      tenant,
      now: original.recordedAt,
      isInternal: true,
    });
    const result = validateItem({ value: event, text: JSON.stringify(event), line }, index);
    if ('entry' in result) return { ...result, entry: { ...result.entry, original } };
    if ('ignored' in result) return invalidResult('The ledger never stores this event.');
    const faults = 'issues' in result ? result.issues : result.setAside;
    return { issues: faults.map((issue) => ({ ...issue, field: `event.${issue.field}` })) };
  };
}

function findSequenceIssue(
  stamp: EntryStamp,
  previous: EntryStamp | undefined,
  now: RecordedTime,
): ValidationIssue | undefined {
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
