import { isExportedEntry } from '../export-judge';
import { LIMITS } from '../limits';
import { type Bytes, peek, unzipped } from './bytes';
import { readJson } from './read-json';

const HEAD_BYTES = 8192;

export interface FileKind {
  readonly kind: 'events' | 'export' | 'sheet' | 'empty-list';
  /** For events: the first value, if it could be read. */
  readonly first?: unknown;
}

/** What a file holds, by its content: a name can lie, and a pipe has none. */
export async function sniff(read: () => Bytes): Promise<FileKind> {
  if (!(await looksLikeJson(read()))) return { kind: 'sheet' };
  for await (const [item] of readJson(read(), LIMITS.fileBytes)) {
    if (!item) continue;
    if (!('value' in item)) return { kind: 'events' };
    return isExportedEntry(item.value) ? { kind: 'export' } : { kind: 'events', first: item.value };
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
