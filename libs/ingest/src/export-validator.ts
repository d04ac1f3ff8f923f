import {
  DAY_MS,
  isErasureType,
  LedgerError,
  type ValidationIssue,
  type RecordedTime,
} from '@whocould/domain';
import {
  type Chunks,
  type EntryStamp,
  type NewEntry,
  RedactionAudit,
  toCanonicalEntry,
} from '@whocould/storage';
import {
  type RawFields,
  OBJECT,
  Required,
  ID,
  Optional,
  WHOLE_NUMBER,
  TIMESTAMP,
  validateShape,
} from '@whocould/validation';
import { isObject } from 'class-validator';
import type { ValidationContext } from './envelope-checks';
import type { EventValidator } from './event-validator';
import { type ItemValidator, invalidResult } from './validation-result';

class ExportedEntryDto {
  @Required(OBJECT) event!: object;
  @Optional(ID) originalLeaf?: string;
  @Required(WHOLE_NUMBER) position!: number;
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

    const { event, originalLeaf, position, recordedAt } = value as ExportedEntryDto;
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
    if ('entry' in result) return { ...result, entry: { ...result.entry, original, originalLeaf } };
    if ('ignored' in result) return invalidResult('The ledger never stores this event.');
    const faults = 'issues' in result ? result.issues : result.setAside;
    return { issues: faults.map((issue) => ({ ...issue, field: `event.${issue.field}` })) };
  };
}

/** Passes an export's entries on, and throws after the last if its erasures do not account for its redactions. */
export async function* withRedactionsChecked(
  chunks: Chunks<NewEntry>,
): AsyncGenerator<readonly NewEntry[]> {
  const audit = new RedactionAudit(
    (message) => new LedgerError('invalid-events', `${message} Nothing was stored.`),
  );
  for await (const chunk of chunks) {
    for (const { event, parsed, original, originalLeaf } of chunk) {
      const { type = '' } = (parsed ?? {}) as { type?: string };
      if (original && (originalLeaf !== undefined || isErasureType(type)))
        audit.add(toCanonicalEntry({ ...original, event, originalLeaf }));
    }
    yield chunk;
  }
  audit.finish();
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
