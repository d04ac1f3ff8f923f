import {
  type ActionDefinition,
  BEGINNING,
  decisionOf,
  formatEnd,
  formatTime,
  missingOf,
  type Period,
  type Verdict,
} from '@whocould/domain';
import type { EventHeader } from '@whocould/storage';
import type { ActionFields, EventHeaderFields, VerdictFields } from '../answers';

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
  const { position, source, id, type, time, recordedAt, actor } = header;
  return {
    position,
    source,
    id,
    type,
    time: formatTime(time),
    recordedAt: formatTime(recordedAt),
    actor,
  };
}
