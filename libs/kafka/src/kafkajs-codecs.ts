import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import { Decompress } from 'fzstd';
import { CompressionCodecs, CompressionTypes } from 'kafkajs';
import { decompressFrame } from 'lz4-napi';
import { uncompress } from 'snappyjs';

/** Of one record batch. LZ4 expands at most 255 times, so the broker's 1 MiB bounds it alike. */
export const MAX_BATCH_BYTES = 256 * 2 ** 20;

/** Java's producers wrap snappy blocks in this framing, and librdkafka's do not. */
const XERIAL_MAGIC = Buffer.from('\x82SNAPPY\0', 'latin1');
const XERIAL_HEADER_BYTES = 16;

class Output {
  private readonly pieces: Uint8Array[] = [];
  room = MAX_BATCH_BYTES;

  add(piece: Uint8Array): void {
    if ((this.room -= piece.length) < 0)
      throw new Error(`A record batch expands past ${MAX_BATCH_BYTES} bytes.`);
    this.pieces.push(piece);
  }

  get bytes(): Buffer {
    return Buffer.concat(this.pieces);
  }
}

function unsnappy(input: Buffer): Buffer {
  if (!input.subarray(0, XERIAL_MAGIC.length).equals(XERIAL_MAGIC))
    return uncompress(input, MAX_BATCH_BYTES);
  const output = new Output();
  for (let offset = XERIAL_HEADER_BYTES; offset < input.length;) {
    const end = offset + 4 + input.readUInt32BE(offset);
    output.add(uncompress(input.subarray(offset + 4, end), output.room));
    offset = end;
  }
  return output.bytes;
}

function unzstd(input: Buffer): Buffer {
  const output = new Output();
  new Decompress((piece) => output.add(piece)).push(input, true);
  return output.bytes;
}

export const DECOMPRESSORS = {
  [CompressionTypes.GZIP]: (input: Buffer) =>
    promisify(gunzip)(input, { maxOutputLength: MAX_BATCH_BYTES }),
  [CompressionTypes.Snappy]: unsnappy,
  [CompressionTypes.LZ4]: decompressFrame,
  [CompressionTypes.ZSTD]: unzstd,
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
