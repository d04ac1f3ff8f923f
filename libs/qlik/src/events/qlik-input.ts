import { isJson } from '@whocould/domain';
import {
  type Bytes,
  type FileKind,
  type InputFormat,
  type Received,
  sniff,
} from '@whocould/ingest';
import type { Chunks } from '@whocould/storage';
import { isAuditItem, isQlikEvent } from './envelope';
import { isPage, timeOfItem, unpaged } from './pages';

/** Qlik's APIs deliver events in pages, newest first, and also list things that are not events. */
export class QlikInput implements InputFormat {
  unwrap(input: Chunks<Received>): Chunks<Received> {
    return unpaged(input);
  }

  firstItemOf(value: unknown): unknown {
    return isPage(value) ? value.data[0] : value;
  }

  refusalOf(value: unknown): string | undefined {
    return isRestRecord(value)
      ? "This is a record from one of Qlik's lists. Import it as a snapshot, with --as-of."
      : undefined;
  }
}

export type QlikFileKind =
  | { readonly kind: FileKind['kind'] | 'qlik-list' }
  | { readonly kind: 'audit-page'; readonly firstTime: number };

/** Like `sniff`, but also tells Qlik's saved lists and pages of audits from other JSON. */
export async function sniffQlikFile(read: () => Bytes): Promise<QlikFileKind> {
  const { kind, first } = await sniff(read);
  if (first === undefined) return { kind };
  const item = new QlikInput().firstItemOf(first);
  if (item === undefined) return { kind: 'empty-list' };
  if (isRestRecord(item)) return { kind: 'qlik-list' };
  return isAuditItem(item) ? { kind: 'audit-page', firstTime: timeOfItem(item) } : { kind };
}

function isRestRecord(value: unknown): boolean {
  if (!isJson(value) || 'specversion' in value || 'data' in value || isQlikEvent(value))
    return false;
  return ['tenantId', 'subject', 'assigneeId', 'links'].some((key) => key in value);
}
