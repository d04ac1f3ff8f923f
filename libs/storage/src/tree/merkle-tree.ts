import { getOrAdd, type Position } from '@whocould/domain';
import { nodeHash, computeRoot, leftSubtreeSize } from './hashing';
import { TILE_HEIGHT, TILE_WIDTH, type TileTable } from './tile-table';

/** Roots and RFC 9162 proofs, for any size that the tree has had. */
export class MerkleTree {
  private readonly hashCache = new Map<string, Promise<Buffer>>();

  constructor(readonly tiles: TileTable) {}

  root(size: number): Promise<Buffer> {
    return size === 0 ? Promise.resolve(computeRoot([])) : this.subtreeHash(0, size);
  }

  async inclusionProof(position: Position, size: number): Promise<Buffer[]> {
    const proof: Buffer[] = [];
    let from = 0;
    let to = size;
    for (; to - from > 1;) {
      const middle = from + leftSubtreeSize(to - from);
      proof.unshift(
        await (position <= middle ? this.subtreeHash(middle, to) : this.subtreeHash(from, middle)),
      );
      [from, to] = position <= middle ? [from, middle] : [middle, to];
    }
    return proof;
  }

  /** `earlier` must be at least 1. */
  async consistencyProof(earlier: number, size: number): Promise<Buffer[]> {
    const proof: Buffer[] = [];
    let from = 0;
    let to = size;
    while (earlier < to) {
      const middle = from + leftSubtreeSize(to - from);
      proof.unshift(
        await (earlier <= middle ? this.subtreeHash(middle, to) : this.subtreeHash(from, middle)),
      );
      [from, to] = earlier <= middle ? [from, middle] : [middle, to];
    }
    // The verifier has the earlier root already.
    return from === 0 ? proof : [await this.subtreeHash(from, to), ...proof];
  }

  private subtreeHash(from: number, to: number): Promise<Buffer> {
    return getOrAdd(this.hashCache, `${from} ${to}`, async () => {
      const height = Math.log2(to - from);
      if (!Number.isInteger(height)) {
        const middle = from + leftSubtreeSize(to - from);
        return nodeHash(await this.subtreeHash(from, middle), await this.subtreeHash(middle, to));
      }
      const level = Math.floor(height / TILE_HEIGHT);
      return computeRoot(
        await this.tiles.requireHashes(level, from / TILE_WIDTH ** level, to / TILE_WIDTH ** level),
      );
    });
  }
}
