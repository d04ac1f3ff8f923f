import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { LedgerError, unreadableInputError } from '@whocould/domain';
import { formatMebibytes } from '../limits';

export type ByteSource = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** Processing a piece blocks the event loop, so pieces stay small. */
export const PIECE_BYTES = 128 * 1024;

/** Returns the first bytes of a source, and a stream that still yields the whole source. */
export async function peek(
  source: ByteSource,
  count: number,
): Promise<[Buffer, AsyncIterable<Uint8Array>]> {
  const rest = splitIntoPieces(source);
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

async function* splitIntoPieces(source: ByteSource): AsyncGenerator<Uint8Array> {
  for await (const chunk of source) {
    for (let start = 0; start < chunk.length; start += PIECE_BYTES) {
      yield chunk.subarray(start, start + PIECE_BYTES);
    }
  }
}

/** Decompresses gzip, which it knows by its first bytes, and passes anything else through. */
export async function* gunzipIfNeeded(source: ByteSource): AsyncGenerator<Uint8Array> {
  const [start, whole] = await peek(source, 2);
  if (start[0] !== 0x1f || start[1] !== 0x8b) {
    yield* whole;
    return;
  }
  const gunzip = createGunzip({ chunkSize: PIECE_BYTES });
  try {
    // Errors from the source and from zlib both surface when `gunzip` is iterated.
    yield* pipeline(Readable.from(whole), gunzip, () => undefined) as AsyncIterable<Buffer>;
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    if (!code.startsWith('Z_')) throw error;
    throw unreadableInputError(`The gzip data is damaged or cut short: ${message}.`);
  }
}

export async function* limitBytes(
  source: ByteSource,
  maxBytes: number,
): AsyncGenerator<Uint8Array> {
  let total = 0;
  for await (const chunk of source) {
    if ((total += chunk.length) > maxBytes) {
      throw new LedgerError('too-large', `The input is larger than ${formatMebibytes(maxBytes)}.`);
    }
    yield chunk;
  }
}

/** Whether the given ASCII characters occur more than `max` times in total. */
export function hasMoreThan(max: number, characters: string, bytes: Uint8Array): boolean {
  if (bytes.length <= max) return false;
  const weights = new Uint8Array(256);
  for (const code of Buffer.from(characters)) weights[code] = 1;
  let count = 0;
  for (let index = 0; index < bytes.length && count <= max; index++) {
    count += weights[bytes[index] ?? 0] ?? 0;
  }
  return count > max;
}

/** Avoids `buffer` from node:stream/consumers, which goes through a Blob: slow, and one more copy. */
export async function readAllBytes(source: ByteSource): Promise<Buffer> {
  const pieces: Uint8Array[] = [];
  for await (const piece of source) pieces.push(piece);
  return Buffer.concat(pieces);
}
