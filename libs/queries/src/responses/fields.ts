import {
  type ActionDefinition,
  MIN_TIME,
  decisionOf,
  FOREVER,
  formatEnd,
  formatTime,
  unknownReasonsOf,
  type Period,
  type ValidTime,
  type Verdict,
} from '@whocould/domain';
import type { HistoryStart, EventHeader } from '@whocould/storage';
import type {
  ActionFields,
  EventHeaderFields,
  RecordFields,
  VerdictFields,
} from './shared-schemas';

export function verdictFields(verdict: Verdict): VerdictFields {
  const decision = decisionOf(verdict);
  return decision === 'unknown' ? { decision, missing: unknownReasonsOf(verdict) } : { decision };
}

export function actionFields({ name, label, note }: ActionDefinition): ActionFields {
  return { action: name, label: label ?? name, note: note ?? null };
}

/** An end that was left open is null. */
export function openPeriodFields({ from, to }: Period): { from: string | null; to: string | null } {
  return { from: from === MIN_TIME ? null : formatTime(from), to: formatEnd(to) };
}

export function headerFields(header: EventHeader): EventHeaderFields {
  const { position, source, id, type, time, recordedAt, actor, foundBy, notBefore } = header;
  return {
    position,
    source,
    id,
    type,
    time: formatTime(time),
    recordedAt: formatTime(recordedAt),
    actor,
    ...(foundBy === null ? {} : { foundBy }),
    ...(notBefore === null ? {} : { notBefore: formatTime(notBefore) }),
  };
}

/** Flags an answer whose time starts before the first event or before the first snapshot. */
export function recordFields({ start, baseline }: HistoryStart, from: ValidTime): RecordFields {
  const fields: RecordFields =
    from < start ? { beforeRecord: true, recordStart: formatEnd(start) } : {};
  if (Math.max(from, start) >= baseline || baseline === FOREVER) return fields;
  return { ...fields, beforeBaseline: true, baseline: formatTime(baseline) };
}

/** Like `recordFields`, but always includes `recordStart`. It is for answers that cover all time. */
export function wholeRecordFields(
  beginning: HistoryStart,
  at = beginning.start,
): RecordFields & { recordStart: string | null } {
  return { ...recordFields(beginning, at), recordStart: formatEnd(beginning.start) };
}
