import { randomUUID } from 'node:crypto';
import { open, unlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { LIMITS } from '../limits';
import { type Bytes, limited, PIECE_BYTES } from './bytes';

/** Takes in a whole stream before using it, so that a slow sender never holds the log's lock. */
export async function spooled<T>(source: Bytes, use: (bytes: Bytes) => Promise<T>): Promise<T> {
  const path = join(tmpdir(), `whocould-${randomUUID()}`);
  const file = await open(path, 'wx+', 0o600);
  try {
    // The file lives on only through its handle, so not even a kill leaves events lying about.
    await unlink(path);
    await writeFile(file, limited(source, LIMITS.fileBytes));
    return await use(
      file.createReadStream({ start: 0, highWaterMark: PIECE_BYTES, autoClose: false }),
    );
  } finally {
    await file.close();
  }
}
