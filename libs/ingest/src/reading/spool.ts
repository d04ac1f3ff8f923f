import { randomUUID } from 'node:crypto';
import { type FileHandle, open, unlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { LIMITS } from '../limits';
import { type Bytes, limited, PIECE_BYTES } from './bytes';

/** Takes in a whole stream before using it, so that a slow sender never holds the log's lock. */
export async function spooled<T>(
  source: Bytes,
  use: (read: () => Bytes) => Promise<T>,
): Promise<T> {
  const path = join(tmpdir(), `whocould-${randomUUID()}`);
  const file = await open(path, 'wx+', 0o600);
  try {
    // The file lives on only through its handle, so not even a kill leaves events lying about.
    await unlink(path);
    await writeFile(file, limited(source, LIMITS.fileBytes));
    return await use(() => bytesOf(file));
  } finally {
    await file.close();
  }
}

/** A regular file from its start. The handle stays open, so that it can be read again. */
async function* bytesOf(file: FileHandle): AsyncGenerator<Uint8Array> {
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
