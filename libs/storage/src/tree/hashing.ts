// The hashes of an RFC 9162 Merkle tree.
import { hash } from 'node:crypto';

export const HASH_BYTES = 32;

const node = Buffer.alloc(1 + 2 * HASH_BYTES, 1);

/** Going through a string puts the digest in Node's buffer pool, at half the cost of allocating a buffer. */
function sha256(data: string | Buffer): Buffer {
  return Buffer.from(hash('sha256', data, 'binary'), 'binary');
}

export function leafHash(entry: string): Buffer {
  return sha256(`\0${entry}`);
}

/** Both must be exactly `HASH_BYTES` long, since the buffer is reused. */
export function nodeHash(left: Uint8Array, right: Uint8Array): Buffer {
  node.set(left, 1);
  node.set(right, 1 + HASH_BYTES);
  return sha256(node);
}

/** The size of the left subtree: the largest power of two below the size. */
export function leftSubtreeSize(size: number): number {
  let split = 1;
  while (2 * split < size) split *= 2;
  return split;
}

/** The root of a growing tree, in memory that grows only with its height. */
export class IncrementalRoot {
  size = 0;
  private readonly peaks: Buffer[] = [];

  add(leaf: Buffer): void {
    let peak = leaf;
    for (let size = this.size++; size % 2 === 1; size = (size - 1) / 2) {
      peak = nodeHash(this.peaks.pop() ?? peak, peak);
    }
    this.peaks.push(peak);
  }

  get root(): Buffer {
    if (this.size === 0) return sha256('');
    return this.peaks.reduceRight((right, left) => nodeHash(left, right));
  }
}

export function computeRoot(hashes: readonly Buffer[]): Buffer {
  const running = new IncrementalRoot();
  for (const each of hashes) running.add(each);
  return running.root;
}
