import { leafHash } from './hashing';
import type { TileTable } from './tile-table';

const LEAVES_PER_WRITE = 16_384;

/** A tree during one append. Leaves are written many at a time, since each write starts with a read. */
export class GrowingTree {
  private readonly leaves: Buffer[] = [];
  private edge: Buffer[] | undefined;

  constructor(
    private readonly tiles: TileTable,
    private size: number,
  ) {}

  add(entry: string): void {
    this.leaves.push(leafHash(entry));
  }

  /** Writes what has piled up, and reads ahead what the next write needs, so that it can travel with another read. */
  async prepare(): Promise<void> {
    if (this.leaves.length >= LEAVES_PER_WRITE) await this.save();
    this.edge ??= await this.tiles.edge(0, this.size);
  }

  async save(): Promise<void> {
    const leaves = this.leaves.splice(0);
    await this.tiles.append(this.size, leaves, this.edge);
    [this.size, this.edge] = [this.size + leaves.length, undefined];
  }
}
