import {
  ALL_TIME,
  type EntityKey,
  type Period,
  type Position,
  type ValidTime,
} from '@whocould/domain';
import {
  type AccessRow,
  type AccessRowKey,
  type PairKey,
  SCAN_START,
  type StandingKey,
  type TenantViews,
} from '@whocould/storage';
import { LRUCache } from 'lru-cache';

/** A row takes 32 bytes. */
const MAX_ROWS = 2_000_000;
const MAX_ROWS_OF_A_SPACE = 50_000;
const OVERHEAD_IN_ROWS = 10;
const FIELDS = 4;
/** Checks of one space at one position count as a question for its rows, once they have cost about as much. */
const MIN_CHECKS = 50;
const ROWS_PER_CHECK = 10;

interface CachedSpace {
  readonly version: Position;
  /** The latest position at which the version was seen to hold. */
  checkedAt: Position;
  /** The user, end, start and standing of each row. Undefined if there are too many, or if they were not wanted twice. */
  readonly rows?: Float64Array;
  /** How many rows it had when they were last loaded. */
  readonly count: number;
}

/**
 * Keeps the access rows of spaces that are asked about again and again. Finding the rows of one instant means
 * looking at all of the space's, which is many times quicker in memory.
 */
export class SpaceAccessCache {
  private readonly spaces = new LRUCache<EntityKey, CachedSpace>({
    maxSize: MAX_ROWS,
    sizeCalculation: ({ rows }) => OVERHEAD_IN_ROWS + (rows?.length ?? 0) / FIELDS,
  });

  private checks = { position: 0, bySpace: new Map<EntityKey, number>() };

  get size(): number {
    return this.spaces.calculatedSize;
  }

  /** The standing at an instant, or null for none. Undefined if the space's rows are not kept. */
  standingAt(
    { offset }: TenantViews,
    { user, space }: PairKey,
    at: ValidTime,
  ): StandingKey | null | undefined {
    const known = this.spaces.get(space);
    if (!known?.rows || known.checkedAt !== offset.position) return undefined;
    const { rows } = known;
    let low = 0;
    let high = rows.length / FIELDS;
    while (low < high) {
      const middle = (low + high) >>> 1;
      const other = rows[FIELDS * middle] as number;
      if (other < user || (other === user && (rows[FIELDS * middle + 1] as number) <= at))
        low = middle + 1;
      else high = middle;
    }
    const index = FIELDS * low;
    const covers = rows[index] === user && (rows[index + 2] as number) <= at;
    return covers ? (rows[index + 3] as number) | 0 : null;
  }

  /** Call this after a check that had to read the table. Checks never push other spaces out. */
  async noteCheck(views: TenantViews, space: EntityKey): Promise<void> {
    const { position } = views.offset;
    if (position > this.checks.position) this.checks = { position, bySpace: new Map() };
    const known = this.spaces.get(space);
    const count = (this.checks.bySpace.get(space) ?? 0) + 1;
    const isDue = count >= MIN_CHECKS + (known?.count ?? 0) / ROWS_PER_CHECK;
    this.checks.bySpace.set(space, isDue ? 0 : count);
    const hasRoom = known?.rows !== undefined || this.size + MAX_ROWS_OF_A_SPACE < MAX_ROWS;
    if (isDue && hasRoom) await this.refresh(views, space, known);
  }

  /** Like `AccessTable.scan` for one space. Undefined if the space's rows are not kept. */
  async scan(
    views: TenantViews,
    space: EntityKey,
    period: Period,
    after: AccessRowKey,
    limit: number,
  ): Promise<AccessRow[] | undefined> {
    const known = this.spaces.get(space);
    const isCurrent = known?.rows && known.checkedAt === views.offset.position;
    const { rows } = isCurrent ? known : await this.refresh(views, space, known);
    if (!rows) return undefined;
    const found: AccessRow[] = [];
    for (let index = 0; index < rows.length && found.length < limit; index += FIELDS) {
      const to = rows[index + 1] as number;
      const from = rows[index + 2] as number;
      if (to <= period.from || from >= period.to) continue;
      // Without `| 0`, these keys would be floating-point numbers, with which maps are slow.
      const user = (rows[index] as number) | 0;
      if (user < after.user || (user === after.user && to <= after.to)) continue;
      found.push({ user, space, from, to, standing: (rows[index + 3] as number) | 0 });
    }
    return found;
  }

  private async refresh(
    views: TenantViews,
    space: EntityKey,
    known: CachedSpace | undefined,
  ): Promise<CachedSpace> {
    const { position: checkedAt } = views.offset;
    const version = await views.spaceVersions.find(space);
    const isUnchanged = known?.version === version;
    if (isUnchanged && (known.rows ?? known.count > MAX_ROWS_OF_A_SPACE))
      return Object.assign(known, { checkedAt: Math.max(checkedAt, known.checkedAt) });
    // A space that changes between any two questions is not worth loading.
    const loaded = isUnchanged ? await loadRows(views, space) : {};
    const entry = { version, checkedAt, count: known?.count ?? 0, ...loaded };
    this.spaces.set(space, entry);
    return entry;
  }
}

async function loadRows(
  { access }: TenantViews,
  space: EntityKey,
): Promise<Pick<CachedSpace, 'rows' | 'count'>> {
  const all = await access.scan({ space }, ALL_TIME, SCAN_START, MAX_ROWS_OF_A_SPACE + 1);
  if (all.length > MAX_ROWS_OF_A_SPACE) return { count: all.length };
  const rows = new Float64Array(FIELDS * all.length);
  all.forEach(({ user, to, from, standing }, index) =>
    rows.set([user, to, from, standing], FIELDS * index),
  );
  return { rows, count: all.length };
}
