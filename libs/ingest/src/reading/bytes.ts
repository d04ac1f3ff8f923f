import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { LedgerError } from '@whocould/domain';
import { inMebibytes } from '../limits';

export type Bytes = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** Work on one piece holds up the thread, so pieces stay small. */
export const PIECE_BYTES = 128 * 1024;

/** The first bytes of a source, and the whole source again. */
export async function peek(
  source: Bytes,
  count: number,
): Promise<[Buffer, AsyncIterable<Uint8Array>]> {
  const rest = piecesOf(source);
  const taken: Uint8Array[] = [];
  for (let length = 0; length < count;) {
    const next = await rest.next();
    if (next.done) break;
    taken.push(next.value);
    length += next.value.length;
  }
  async function* whole(): AsyncGenerator<Uint8Array> {
    try {
      yield* taken;
      yield* rest;
    } finally {
      await rest.return(undefined);
    }
  }
  return [Buffer.concat(taken.map((piece) => piece.subarray(0, count))), whole()];
}

async function* piecesOf(source: Bytes): AsyncGenerator<Uint8Array> {
  for await (const chunk of source) {
    for (let start = 0; start < chunk.length; start += PIECE_BYTES) {
      yield chunk.subarray(start, start + PIECE_BYTES);
    }
  }
}

/** Decompresses gzip, which it knows by its first bytes, and passes anything else through. */
export async function* unzipped(source: Bytes): AsyncGenerator<Uint8Array> {
  const [start, whole] = await peek(source, 2);
  if (start[0] !== 0x1f || start[1] !== 0x8b) {
    yield* whole;
    return;
  }
  const gunzip = createGunzip({ chunkSize: PIECE_BYTES });
  try {
    // A failure on either side reaches the loop through `gunzip`.
    yield* pipeline(Readable.from(whole), gunzip, () => undefined) as AsyncIterable<Buffer>;
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    if (!code.startsWith('Z_')) throw error;
    throw new LedgerError('unreadable-input', `The gzip data is damaged or cut short: ${message}.`);
  }
}

export async function* limited(source: Bytes, maxBytes: number): AsyncGenerator<Uint8Array> {
  let total = 0;
  for await (const chunk of source) {
    if ((total += chunk.length) > maxBytes) {
      throw new LedgerError('too-large', `The input is larger than ${inMebibytes(maxBytes)}.`);
    }
    yield chunk;
  }
}

/** Whether the bytes hold these ASCII characters more than `most` times in all. */
export function hasMoreThan(most: number, characters: string, bytes: Uint8Array): boolean {
  if (bytes.length <= most) return false;
  const weights = new Uint8Array(256);
  for (const code of Buffer.from(characters)) weights[code] = 1;
  let count = 0;
  for (let index = 0; index < bytes.length && count <= most; index++) {
    count += weights[bytes[index] ?? 0] ?? 0;
  }
  return count > most;
}

/** Node's own `buffer` goes by way of a Blob, which is slow and takes one more copy. */
export async function joined(source: Bytes): Promise<Buffer> {
  const pieces: Uint8Array[] = [];
  for await (const piece of source) pieces.push(piece);
  return Buffer.concat(pieces);
}
