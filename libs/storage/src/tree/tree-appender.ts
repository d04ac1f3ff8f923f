import { leafHash } from './hashing';
import type { TileTable } from './tile-table';

const LEAVES_PER_WRITE = 16_384;

/** Adds leaves to the Merkle tree during one append. Writes are batched, since each starts with a read. */
export class TreeAppender {
  private readonly leaves: Buffer[] = [];
  private edge: Buffer[] | undefined;

  constructor(
    private readonly tiles: TileTable,
    private size: number,
  ) {}

  add(entry: string, originalLeaf?: string): void {
    this.leaves.push(
      originalLeaf === undefined ? leafHash(entry) : Buffer.from(originalLeaf, 'base64'),
    );
  }

  /** Saves the leaves if enough are buffered, and prefetches the partial tile that the next save needs. */
  async prepare(): Promise<void> {
    if (this.leaves.length >= LEAVES_PER_WRITE) await this.save();
    this.edge ??= await this.tiles.edge(0, this.size);
  }

  async save(): Promise<void> {
    const leaves = this.leaves.splice(0);
    await this.tiles.append(this.size, leaves, this.edge);
    this.size = this.size + leaves.length;
    this.edge = undefined;
  }
}
