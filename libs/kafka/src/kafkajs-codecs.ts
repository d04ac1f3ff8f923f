import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import { Decompress } from 'fzstd';
import { CompressionCodecs, CompressionTypes } from 'kafkajs';
import { decompressFrame } from 'lz4-napi';
import { uncompress } from 'snappyjs';

/** Limit for one decompressed batch. LZ4 needs no check: it expands a broker's 1 MiB at most 255 times. */
export const MAX_BATCH_BYTES = 256 * 2 ** 20;

/** Java's producers wrap snappy blocks in this framing, and librdkafka's do not. */
const XERIAL_MAGIC = Buffer.from('\x82SNAPPY\0', 'latin1');
const XERIAL_HEADER_BYTES = 16;

class BoundedOutput {
  private readonly pieces: Uint8Array[] = [];
  remainingBytes = MAX_BATCH_BYTES;

  add(piece: Uint8Array): void {
    if ((this.remainingBytes -= piece.length) < 0)
      throw new Error(`A record batch expands past ${MAX_BATCH_BYTES} bytes.`);
    this.pieces.push(piece);
  }

  get bytes(): Buffer {
    return Buffer.concat(this.pieces);
  }
}

function decompressSnappy(input: Buffer): Buffer {
  if (!input.subarray(0, XERIAL_MAGIC.length).equals(XERIAL_MAGIC))
    return uncompress(input, MAX_BATCH_BYTES);
  const output = new BoundedOutput();
  for (let offset = XERIAL_HEADER_BYTES; offset < input.length;) {
    const end = offset + 4 + input.readUInt32BE(offset);
    output.add(uncompress(input.subarray(offset + 4, end), output.remainingBytes));
    offset = end;
  }
  return output.bytes;
}

function decompressZstd(input: Buffer): Buffer {
  const output = new BoundedOutput();
  new Decompress((piece) => output.add(piece)).push(input, true);
  return output.bytes;
}

export const DECOMPRESSORS = {
  [CompressionTypes.GZIP]: (input: Buffer) =>
    promisify(gunzip)(input, { maxOutputLength: MAX_BATCH_BYTES }),
  [CompressionTypes.Snappy]: decompressSnappy,
  [CompressionTypes.LZ4]: decompressFrame,
  [CompressionTypes.ZSTD]: decompressZstd,
};

/** The producer chooses the codec, and kafkajs stops for good at any but gzip. */
export function registerCodecs(): void {
  const compress = ({ buffer }: { buffer: Buffer }): Promise<Buffer> => promisify(gzip)(buffer);
  for (const [type, decompress] of Object.entries(DECOMPRESSORS)) {
    // The ledger itself writes only gzip.
    const codec =
      Number(type) === (CompressionTypes.GZIP as number)
        ? { compress, decompress }
        : { decompress };
    Object.assign(CompressionCodecs, { [type]: () => codec });
  }
}
