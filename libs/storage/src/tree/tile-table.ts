import { bulkInsert, type Session, Statement } from '@whocould/database';
import { chunksOf, LedgerError } from '@whocould/domain';
import { HASH_BYTES, computeRoot } from './hashing';

/** A tile is a row of up to 16 adjacent hashes. Only every fourth tree height is stored, and is called a level. */
export const TILE_HEIGHT = 4;
export const TILE_WIDTH = 2 ** TILE_HEIGHT;

interface TileKey {
  tenant: number;
  level: number;
  tile: number;
}

const insert = bulkInsert('tiles', { level: 'bigint', tile: 'bigint', hashes: 'text' });

const selectRange = new Statement(
  ({ db }, { tenant, level, tile, end }: TileKey & { end: number }) =>
    db
      .selectFrom('tiles')
      .select(['tile', 'hashes'])
      .where('tenant', '=', tenant)
      .where('level', '=', level)
      .where('tile', '>=', tile)
      .where('tile', '<', end),
);

const selectLast = new Statement(({ db }, { tenant }: { tenant: number }) =>
  db
    .selectFrom('tiles')
    .select(['tile', 'hashes'])
    .where('tenant', '=', tenant)
    .where('level', '=', 0)
    .orderBy('tile', 'desc')
    .limit(1),
);

const remove = new Statement(({ db }, { tenant, level, tile }: TileKey) =>
  db
    .deleteFrom('tiles')
    .where('tenant', '=', tenant)
    .where('level', '=', level)
    .where('tile', '=', tile),
);

/** One tenant's Merkle tree as it is stored. */
export class TileTable {
  constructor(
    private readonly session: Session,
    private readonly tenant: number,
  ) {}

  async size(): Promise<number> {
    const last = await selectLast.first(this.session, { tenant: this.tenant });
    return last ? last.tile * TILE_WIDTH + decode(last.hashes).length : 0;
  }

  /** The hashes of a level in [from, to). One that is not stored is undefined. */
  async hashes(level: number, from: number, to: number): Promise<(Buffer | undefined)[]> {
    const tile = Math.floor(from / TILE_WIDTH);
    const end = Math.ceil(to / TILE_WIDTH);
    const rows = await selectRange.all(this.session, { tenant: this.tenant, level, tile, end });
    const tiles = new Map(rows.map((row) => [row.tile, decode(row.hashes)]));
    return Array.from(
      { length: to - from },
      (_, n) => tiles.get(Math.floor((from + n) / TILE_WIDTH))?.[(from + n) % TILE_WIDTH],
    );
  }

  async requireHashes(level: number, from: number, to: number): Promise<Buffer[]> {
    const hashes = await this.hashes(level, from, to);
    if (hashes.every((each) => each !== undefined)) return hashes;
    throw new LedgerError('tampered', "Part of the log's tree is missing. Run `whocould verify`.");
  }

  /** The hashes in the unfinished tile of a level that has `count` of them. */
  async edge(level: number, count: number): Promise<Buffer[]> {
    const rest = count % TILE_WIDTH;
    return rest === 0 ? [] : this.requireHashes(level, count - rest, count);
  }

  /** Adds leaves to a tree of `size` leaves. `lowestEdge` is the unfinished tile of level 0, if already read. */
  async append(size: number, leaves: readonly Buffer[], lowestEdge?: Buffer[]): Promise<void> {
    let level = 0;
    let count = size;
    let added = leaves;
    for (; added.length > 0; level++) {
      const first = Math.floor(count / TILE_WIDTH);
      const edge = (level === 0 ? lowestEdge : undefined) ?? (await this.edge(level, count));
      if (edge.length > 0)
        await remove.run(this.session, { tenant: this.tenant, level, tile: first });
      added = [...edge, ...added];
      const tiles = [...chunksOf(added, TILE_WIDTH)];
      await insert(
        this.session,
        this.tenant,
        tiles.map((hashes, n) => ({
          level,
          tile: first + n,
          hashes: Buffer.concat(hashes).toString('base64'),
        })),
      );
      count = first;
      added = tiles.filter(({ length }) => length === TILE_WIDTH).map(computeRoot);
    }
  }
}

function decode(text: string): Buffer[] {
  const bytes = Buffer.from(text, 'base64');
  return Array.from({ length: bytes.length / HASH_BYTES }, (_, n) =>
    bytes.subarray(n * HASH_BYTES, (n + 1) * HASH_BYTES),
  );
}
