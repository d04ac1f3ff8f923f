import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { LedgerError } from '@whocould/domain';
import { type Bytes, LIMITS, PIECE_BYTES, readJson, spooled } from '@whocould/ingest';
import { type QlikFileKind, type SavedPart, sniffQlikFile } from '@whocould/qlik';
import { naming, valuesIn } from '../files';

/** A file that can be read more than once. */
export type Source = QlikFileKind & { readonly name: string; readonly read: () => Bytes };

/** Pipes are copied to temporary files, which last as long as the work. */
export async function withSources(
  paths: readonly string[],
  work: (sources: Source[]) => Promise<void>,
  opened: Source[] = [],
): Promise<void> {
  const path = paths[opened.length];
  if (path === undefined) return work(oldestPagesFirst(opened));
  const name = path === '-' ? 'standard input' : path;
  const carryOn = async (read: () => Bytes): Promise<void> => {
    opened.push({ ...(await naming(name, () => sniffQlikFile(read))), name, read });
    return withSources(paths, work, opened);
  };
  if (path === '-') return spooled(process.stdin, carryOn);
  const read = (): Bytes => createReadStream(path, { highWaterMark: PIECE_BYTES });
  return (await naming(name, () => isRegularFile(path))) ? carryOn(read) : spooled(read(), carryOn);
}

export function savedPartsOf({ name, read }: Source): Promise<SavedPart[]> {
  return naming(name, async () => {
    const parts: SavedPart[] = [];
    for await (const content of valuesIn(readJson(read(), LIMITS.pageCharacters, true)))
      parts.push({ name, content });
    return parts;
  });
}

async function isRegularFile(path: string): Promise<boolean> {
  const stats = await stat(path);
  if (stats.isDirectory())
    throw new LedgerError('unreadable-input', 'This is a folder. Name the files in it.');
  return stats.isFile();
}

/** Two events of one instant may lie on either side of a page's end. Other files keep their places. */
function oldestPagesFirst(sources: readonly Source[]): Source[] {
  const pages = sources
    .filter((source) => source.kind === 'audit-page')
    .reverse()
    .sort((one, other) => one.firstTime - other.firstTime);
  return sources.map((source) =>
    source.kind === 'audit-page' ? (pages.shift() ?? source) : source,
  );
}
