import { isJsonObject, RETRACTION_SOURCE } from '@whocould/domain';
import {
  type ByteSource,
  type DetectedFile,
  type InputFormat,
  type InputItem,
  detectFileKind,
} from '@whocould/ingest';
import type { Chunks } from '@whocould/storage';
import { isAuditItem, isQlikEvent, QLIK_SOURCE } from './envelope';
import { isPage, timeOfItem, unwrapPages } from './pages';

/** Qlik's APIs deliver events in pages, newest first, and also list things that are not events. */
export class QlikInputFormat implements InputFormat {
  unwrap(input: Chunks<InputItem>): Chunks<InputItem> {
    return unwrapPages(input);
  }

  firstItemOf(value: unknown): unknown {
    return isPage(value) ? value.data[0] : value;
  }

  rejectionReason(value: unknown): string | undefined {
    if (retractsByQliksSource(value))
      return `This retraction would match nothing, since Qlik's events are kept under the source "${QLIK_SOURCE}", and its acts under ids of their own. Retract the event by its position.`;
    return isRestRecord(value)
      ? "This is a record from one of Qlik's lists. Import it as a snapshot, with --as-of."
      : undefined;
  }
}

export type QlikFileKind =
  | { readonly kind: DetectedFile['kind'] | 'qlik-list' }
  | { readonly kind: 'audit-page'; readonly firstTime: number };

/** Like `sniff`, but also tells Qlik's saved lists and pages of audits from other JSON. */
export async function detectQlikFileKind(read: () => ByteSource): Promise<QlikFileKind> {
  const { kind, first } = await detectFileKind(read);
  if (first === undefined) return { kind };
  const item = new QlikInputFormat().firstItemOf(first);
  if (item === undefined) return { kind: 'empty-list' };
  if (isRestRecord(item)) return { kind: 'qlik-list' };
  return isAuditItem(item) ? { kind: 'audit-page', firstTime: timeOfItem(item) } : { kind };
}

function isRestRecord(value: unknown): boolean {
  if (!isJsonObject(value) || 'specversion' in value || 'data' in value || isQlikEvent(value))
    return false;
  return ['tenantId', 'subject', 'assigneeId', 'links'].some((key) => key in value);
}

function retractsByQliksSource(value: unknown): boolean {
  if (
    !isJsonObject(value) ||
    value.type !== 'event.retracted' ||
    value.source === RETRACTION_SOURCE
  )
    return false;
  const source = isJsonObject(value.data) && value.data.source;
  return typeof source === 'string' && source.startsWith(`${QLIK_SOURCE}/`);
}
