import { type CloudEvent, isJson, isQlikEvent, type Issue } from '@whocould/domain';
import type { NewEntry } from '@whocould/storage';
import { LIMITS } from './limits';
import { qlikJudge } from './qlik/qlik-judge';
import type { Parsed } from './reading/read-json';
import type { Arrival, EventValidator } from './validation/event-validator';

export type Judgement =
  | { readonly entry: NewEntry; readonly type: string }
  | { readonly issues: Issue[] }
  /** Concerns access, but is not understood: for the quarantine. */
  | { readonly setAside: Issue[] }
  /** Has nothing to do with access. */
  | { readonly ignored: true };

export type Judge = (item: Parsed, index: number) => Judgement;

export const refused = (message: string): Judgement => ({ issues: [{ field: '', message }] });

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
