import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { unreadableInputError } from '@whocould/domain';
import { type ByteSource, LIMITS, PIECE_BYTES, readJson, withSpooledFile } from '@whocould/ingest';
import { type QlikFileKind, type SavedListPart, detectQlikFileKind } from '@whocould/qlik';
import { withErrorPrefix, unwrapValues } from '../files';

/** A file that can be read more than once. */
export type ImportSource = QlikFileKind & {
  readonly name: string;
  readonly read: () => ByteSource;
};

/** Opens the files for `work`. Pipes are copied to temporary files, which are deleted afterwards. */
export async function withImportSources(
  paths: readonly string[],
  work: (sources: ImportSource[]) => Promise<void>,
  opened: ImportSource[] = [],
): Promise<void> {
  const path = paths[opened.length];
  if (path === undefined) return work(sortAuditPages(opened));
  const name = path === '-' ? 'standard input' : path;
  const addAndContinue = async (read: () => ByteSource): Promise<void> => {
    opened.push({ ...(await withErrorPrefix(name, () => detectQlikFileKind(read))), name, read });
    return withImportSources(paths, work, opened);
  };
  if (path === '-') return withSpooledFile(process.stdin, addAndContinue);
  const read = (): ByteSource => createReadStream(path, { highWaterMark: PIECE_BYTES });
  return (await withErrorPrefix(name, () => isRegularFile(path)))
    ? addAndContinue(read)
    : withSpooledFile(read(), addAndContinue);
}

export function readSavedParts({ name, read }: ImportSource): Promise<SavedListPart[]> {
  return withErrorPrefix(name, async () => {
    const parts: SavedListPart[] = [];
    for await (const content of unwrapValues(readJson(read(), LIMITS.pageCharacters, true)))
      parts.push({ name, content });
    return parts;
  });
}

async function isRegularFile(path: string): Promise<boolean> {
  const stats = await stat(path);
  if (stats.isDirectory()) throw unreadableInputError('This is a folder. Name the files in it.');
  return stats.isFile();
}

/**
 * Sorts Qlik audit pages oldest first, since events with the same time can span two pages and must stay in
 * order. Other files keep their places.
 */
function sortAuditPages(sources: readonly ImportSource[]): ImportSource[] {
  const pages = sources
    .filter((source) => source.kind === 'audit-page')
    .reverse()
    .sort((one, other) => one.firstTime - other.firstTime);
  return sources.map((source) =>
    source.kind === 'audit-page' ? (pages.shift() ?? source) : source,
  );
}
