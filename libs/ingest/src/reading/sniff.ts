import { isAuditItem } from '@whocould/domain';
import { isExportedEntry } from '../export-judge';
import { isRestRecord } from '../judges';
import { LIMITS } from '../limits';
import { isPage, timeOfItem } from '../qlik/pages';
import { type Bytes, peek, unzipped } from './bytes';
import { readJson } from './read-json';

const HEAD_BYTES = 8192;

export type FileKind =
  | { readonly kind: 'events' | 'export' | 'sheet' | 'qlik-list' | 'empty-list' }
  | { readonly kind: 'audit-page'; readonly firstTime: number };

/** What a file holds, by its content: a name can lie, and a pipe has none. */
export async function sniff(read: () => Bytes): Promise<FileKind> {
  if (!(await looksLikeJson(read()))) return { kind: 'sheet' };
  for await (const [item] of readJson(read(), LIMITS.fileBytes)) {
    if (!item) continue;
    if (!('value' in item)) return { kind: 'events' };
    if (isExportedEntry(item.value)) return { kind: 'export' };
    const first = isPage(item.value) ? item.value.data[0] : item.value;
    if (first === undefined) break;
    if (isRestRecord(first)) return { kind: 'qlik-list' };
    return isAuditItem(first)
      ? { kind: 'audit-page', firstTime: timeOfItem(first) }
      : { kind: 'events' };
  }
  return { kind: 'empty-list' };
}

async function looksLikeJson(file: Bytes): Promise<boolean> {
  const content = unzipped(file);
  const [head] = await peek(content, HEAD_BYTES);
  await content.return(undefined);
  // Without its zero bytes and its byte-order mark, the start reads alike in every encoding.
  const text = head
    .toString('latin1')
    .replaceAll('\0', '')
    .replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)+/, '');
  if (text.startsWith('PK\x03\x04')) return false;
  // An event on a later line counts too, so that a broken first line is reported as broken JSON.
  return /^\s*($|\{|\[\s*($|[[\]{]|null))/.test(text) || /^\s*\{\s*"/m.test(text);
}
