import {
  type CloudEvent,
  DAY_MS,
  isJson,
  isQlikEvent,
  type Issue,
  type RecordedTime,
} from '@whocould/domain';
import type { NewEntry, Stamp } from '@whocould/storage';
import { isObject } from 'class-validator';
import { LIMITS } from './limits';
import { qlikJudge } from './qlik/qlik-judge';
import type { Parsed } from './reading/read-json';
import type { Arrival, EventValidator } from './validation/event-validator';
import { Required } from './validation/fields';
import { OBJECT, type Rule, TIMESTAMP } from './validation/rules';
import { type Fields, validateShape } from './validation/validate-shape';

export type Judgement =
  | { readonly entry: NewEntry; readonly type: string }
  | { readonly issues: Issue[] }
  /** Concerns access, but is not understood: for the quarantine. */
  | { readonly setAside: Issue[] }
  /** Has nothing to do with access. */
  | { readonly ignored: true };

export type Judge = (item: Parsed, index: number) => Judgement;

const refused = (message: string): Judgement => ({ issues: [{ field: '', message }] });

export function eventJudge(validator: EventValidator, arrival: Arrival): Judge {
  const judgeQlik = qlikJudge(validator, arrival);
  return (item, index) => {
    const { value, text, line } = item;
    if (text.length > LIMITS.eventCharacters) {
      return refused(
        `An event is longer than ${LIMITS.eventCharacters.toLocaleString('en')} characters.`,
      );
    }
    if (isQlikEvent(value)) return judgeQlik(item, index);
    if (isRestRecord(value))
      return refused(
        "This is a record from one of Qlik's lists. Import it as a snapshot, with --as-of.",
      );
    const issues = validator.issuesOf(value, arrival);
    if (issues.length > 0) return { issues };
    const { source, id, type } = value as CloudEvent;
    return { entry: { source, id, event: text, parsed: value, index, line }, type };
  };
}

export function isRestRecord(value: unknown): boolean {
  if (!isJson(value) || 'specversion' in value || 'data' in value || isQlikEvent(value))
    return false;
  return ['tenantId', 'subject', 'assigneeId', 'links'].some((key) => key in value);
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
    if (!isExportedEntry(value)) return refused('An export holds only entries of an export.');
    const issues = validateShape(ExportedEntry, value as Fields, '');
    if (issues.length > 0) return { issues };

    const { event, position, recordedAt } = value as ExportedEntry;
    const original = { position, recordedAt: Date.parse(recordedAt) };
    const misfit = misfitOf(original, previous, now);
    previous = original;
    if (misfit) return { issues: [misfit] };
    const judge = eventJudge(validator, { tenant, now: original.recordedAt });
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
