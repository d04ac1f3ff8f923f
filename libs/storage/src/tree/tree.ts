import { getOrAdd, type Position } from '@whocould/domain';
import { nodeHash, rootOf, splitOf } from './hashing';
import { TILE_HEIGHT, TILE_WIDTH, type TileTable } from './tile-table';

/** Roots and RFC 9162 proofs, for any size that the tree has had. */
export class Tree {
  private readonly known = new Map<string, Promise<Buffer>>();

  constructor(readonly tiles: TileTable) {}

  root(size: number): Promise<Buffer> {
    return size === 0 ? Promise.resolve(rootOf([])) : this.hashOf(0, size);
  }

  async inclusionProof(position: Position, size: number): Promise<Buffer[]> {
    const proof: Buffer[] = [];
    for (let [from, to] = [0, size]; to - from > 1;) {
      const middle = from + splitOf(to - from);
      proof.unshift(
        await (position <= middle ? this.hashOf(middle, to) : this.hashOf(from, middle)),
      );
      [from, to] = position <= middle ? [from, middle] : [middle, to];
    }
    return proof;
  }

  /** `earlier` must be at least 1. */
  async consistencyProof(earlier: number, size: number): Promise<Buffer[]> {
    const proof: Buffer[] = [];
    let [from, to] = [0, size];
    while (earlier < to) {
      const middle = from + splitOf(to - from);
      proof.unshift(
        await (earlier <= middle ? this.hashOf(middle, to) : this.hashOf(from, middle)),
      );
      [from, to] = earlier <= middle ? [from, middle] : [middle, to];
    }
    // The verifier has the earlier root already.
    return from === 0 ? proof : [await this.hashOf(from, to), ...proof];
  }

  private hashOf(from: number, to: number): Promise<Buffer> {
    return getOrAdd(this.known, `${from} ${to}`, async () => {
      const height = Math.log2(to - from);
      if (!Number.isInteger(height)) {
        const middle = from + splitOf(to - from);
        return nodeHash(await this.hashOf(from, middle), await this.hashOf(middle, to));
      }
      const level = Math.floor(height / TILE_HEIGHT);
      return rootOf(
        await this.tiles.wholeHashes(level, from / TILE_WIDTH ** level, to / TILE_WIDTH ** level),
      );
    });
  }
}
