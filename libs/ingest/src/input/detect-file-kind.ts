import { isExportedEntry } from '../export-validator';
import { LIMITS } from '../limits';
import { type ByteSource, peek, gunzipIfNeeded } from './bytes';
import { readJson } from './read-json';

const HEAD_BYTES = 8192;

export interface DetectedFile {
  readonly kind: 'events' | 'export' | 'sheet' | 'empty-list';
  /** For events: the first value, if it could be read. */
  readonly first?: unknown;
}

/** Detects what a file holds from its content, because a file name can mislead and a pipe has none. */
export async function detectFileKind(read: () => ByteSource): Promise<DetectedFile> {
  if (!(await looksLikeJson(read()))) return { kind: 'sheet' };
  for await (const [item] of readJson(read(), LIMITS.fileBytes)) {
    if (!item) continue;
    if (!('value' in item)) return { kind: 'events' };
    return isExportedEntry(item.value) ? { kind: 'export' } : { kind: 'events', first: item.value };
  }
  return { kind: 'empty-list' };
}

async function looksLikeJson(file: ByteSource): Promise<boolean> {
  const content = gunzipIfNeeded(file);
  const [head] = await peek(content, HEAD_BYTES);
  await content.return(undefined);
  // With zero bytes and the byte-order mark removed, the start looks the same in every encoding.
  const text = head
    .toString('latin1')
    .replaceAll('\0', '')
    .replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)+/, '');
  if (text.startsWith('PK\x03\x04')) return false;
  // An event on a later line counts too, so that a broken first line is reported as broken JSON.
  return /^\s*($|\{|\[\s*($|[[\]{]|null))/.test(text) || /^\s*\{\s*"/m.test(text);
}
