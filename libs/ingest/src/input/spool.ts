import { randomUUID } from 'node:crypto';
import { type FileHandle, open, unlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { LIMITS } from '../limits';
import { type ByteSource, limitBytes, PIECE_BYTES } from './bytes';

/** Buffers the stream in a temporary file first, so that a slow sender never holds the log's lock. */
export async function withSpooledFile<T>(
  source: ByteSource,
  use: (read: () => ByteSource) => Promise<T>,
): Promise<T> {
  const path = join(tmpdir(), `whocould-${randomUUID()}`);
  const file = await open(path, 'wx+', 0o600);
  try {
    // Unlinked at once and used through its handle, so no events stay on disk even if the process is killed.
    await unlink(path);
    await writeFile(file, limitBytes(source, LIMITS.fileBytes));
    return await use(() => readFromStart(file));
  } finally {
    await file.close();
  }
}

/** Reads the file from its start. The handle stays open, so that it can be read again. */
async function* readFromStart(file: FileHandle): AsyncGenerator<Uint8Array> {
  for (let position = 0; ;) {
    const { buffer, bytesRead } = await file.read({
      buffer: Buffer.allocUnsafe(PIECE_BYTES),
      position,
    });
    if (bytesRead === 0) return;
    position += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}
