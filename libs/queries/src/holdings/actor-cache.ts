import { getOrAdd, type Position } from '@whocould/domain';
import type { TenantViews } from '@whocould/storage';

const BLOCK_SIZE = 1024;
/** At 8 bytes for each event. */
const MAX_BLOCKS = 4096;

/**
 * The actors of a tenant's events, for a pass over most of its users. Their grants are spread over the whole
 * log, which is several times quicker to read in order than one event at a time.
 */
export class ActorCache {
  private readonly blocks = new Map<number, (string | undefined)[]>();
  /** Equal names share one string. */
  private readonly names = new Map<string, string>();

  /** Like `EventTable.findActors`. The positions must not lie past that of the first call's views. */
  async find(
    { events }: TenantViews,
    positions: readonly Position[],
  ): Promise<Map<Position, string>> {
    const uncached: Position[] = [];
    const actors = new Map<Position, string>();
    for (const position of positions) {
      const index = Math.floor(position / BLOCK_SIZE);
      let block = this.blocks.get(index);
      if (!block && this.blocks.size < MAX_BLOCKS) {
        block = new Array<string | undefined>(BLOCK_SIZE).fill(undefined);
        const first = index * BLOCK_SIZE;
        for (const { position: each, actor } of await events.findActorsFrom(first, BLOCK_SIZE))
          if (actor !== null) block[each - first] = getOrAdd(this.names, actor, () => actor);
        this.blocks.set(index, block);
      }
      const actor = block?.[position % BLOCK_SIZE];
      if (actor !== undefined) actors.set(position, actor);
      else if (!block) uncached.push(position);
    }
    return uncached.length === 0
      ? actors
      : new Map([...actors, ...(await events.findActors(uncached))]);
  }
}
