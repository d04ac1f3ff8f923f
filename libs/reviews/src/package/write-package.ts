import { createHash } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import { chunksOf, formatTime } from '@whocould/domain';
import { type CheckpointService, proveEntries } from '@whocould/evidence';
import {
  erasedMeanwhileError,
  type LogEntry,
  readEntriesAt,
  readVouchingEntries,
  type Store,
} from '@whocould/storage';
import { Zip, ZipDeflate, ZipPassThrough } from 'fflate';
import { type PackageContent, writeRecordWorkbook, writeSummary } from './documents';
import { FILES, type Manifest, PACKAGE_FORMAT, signedTextOf } from './manifest';

/** An entry may list a thousand items, so few are read at a time. */
const ENTRIES_PER_READ = 8;

type Content = AsyncIterable<string | Uint8Array> | Iterable<string | Uint8Array>;

/** Streams a package as a zip archive. The manifest comes last, since it holds the hashes of the rest. */
export async function* writePackage(
  content: PackageContent,
  store: Store,
  signer: CheckpointService,
  checkpoint: { size: number; note: string },
): AsyncGenerator<Uint8Array> {
  const { tenant, review, position, now } = content.reader;
  const positions = [review.started, ...review.entries]
    .map((entry) => entry.position)
    .filter((each) => each <= position)
    .sort((a, b) => a - b);
  async function* prove(read: readonly LogEntry[]): AsyncGenerator<string> {
    for (const proven of await proveEntries(store.trees, tenant, read, checkpoint.size))
      yield `${JSON.stringify(proven)}\n`;
  }
  async function* entries(): AsyncGenerator<string> {
    const stamps: Omit<LogEntry, 'event'>[] = [];
    for (const part of chunksOf(positions, ENTRIES_PER_READ)) {
      for await (const read of readEntriesAt(store.log, tenant, part)) {
        for (const { position, recordedAt, originalLeaf } of read)
          stamps.push({ position, recordedAt, originalLeaf });
        yield* prove(read);
      }
    }
    const erasures = await readVouchingEntries(store.log, tenant, stamps);
    if ((await store.log.lastErasure(tenant)) > checkpoint.size) throw erasedMeanwhileError();
    yield* prove(erasures);
  }

  const archive = new Archive();
  yield* archive.add(FILES.summary, writeSummary(content));
  yield* archive.add(FILES.workbook, writeRecordWorkbook(content));
  yield* archive.add(FILES.entries, entries());
  const manifest: Manifest = {
    format: PACKAGE_FORMAT,
    tenant,
    review: review.id,
    position,
    at: formatTime(now),
    checkpoint: checkpoint.note,
    entries: positions.length,
    totals: content.summary.totals,
    removals: content.removals,
    lateChanges: content.lateChanges.length,
    files: archive.hashes,
  };
  const bytes = Buffer.from(`${JSON.stringify(manifest, null, 2)}\n`);
  yield* archive.add(FILES.manifest, [bytes]);
  yield* archive.add(FILES.signature, [signer.signText(signedTextOf(bytes))]);
  yield archive.end();
}

class Archive {
  readonly hashes: Record<string, string> = {};
  private readonly pieces: Uint8Array[] = [];
  private readonly zip = new Zip((error, piece) => {
    if (error) throw error;
    this.pieces.push(piece);
  });

  async *add(name: string, content: Content): AsyncGenerator<Uint8Array> {
    const file = name.endsWith('.xlsx')
      ? new ZipPassThrough(name)
      : new ZipDeflate(name, { level: 2 });
    const digest = createHash('sha256');
    this.zip.add(file);
    for await (const piece of content) {
      digest.update(piece);
      file.push(Buffer.from(piece));
      yield Buffer.concat(this.pieces.splice(0));
      await setImmediate();
    }
    file.push(new Uint8Array(), true);
    this.hashes[name] = digest.digest('hex');
  }

  end(): Uint8Array {
    this.zip.end();
    return Buffer.concat(this.pieces.splice(0));
  }
}
