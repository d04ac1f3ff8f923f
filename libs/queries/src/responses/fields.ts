import {
  type ActionDefinition,
  BEGINNING,
  decisionOf,
  FOREVER,
  formatEnd,
  formatTime,
  missingOf,
  type Period,
  type ValidTime,
  type Verdict,
} from '@whocould/domain';
import type { Beginning, EventHeader } from '@whocould/storage';
import type {
  ActionFields,
  EventHeaderFields,
  RecordFields,
  VerdictFields,
} from './shared-schemas';

export function verdictFields(verdict: Verdict): VerdictFields {
  const decision = decisionOf(verdict);
  return decision === 'unknown' ? { decision, missing: missingOf(verdict) } : { decision };
}

export function actionFields({ name, label, note }: ActionDefinition): ActionFields {
  return { action: name, label: label ?? name, note: note ?? null };
}

/** An end that was left open is null. */
export function openPeriodFields({ from, to }: Period): { from: string | null; to: string | null } {
  return { from: from === BEGINNING ? null : formatTime(from), to: formatEnd(to) };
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

/** Says so where the time asked about reaches back past what the ledger can know. */
export function recordFields({ start, baseline }: Beginning, from: ValidTime): RecordFields {
  const fields: RecordFields =
    from < start ? { beforeRecord: true, recordStart: formatEnd(start) } : {};
  if (Math.max(from, start) >= baseline || baseline === FOREVER) return fields;
  return { ...fields, beforeBaseline: true, baseline: formatTime(baseline) };
}

/** For answers about all time, which always say where the record begins. */
export function wholeRecordFields(
  beginning: Beginning,
  at = beginning.start,
): RecordFields & { recordStart: string | null } {
  return { ...recordFields(beginning, at), recordStart: formatEnd(beginning.start) };
}
