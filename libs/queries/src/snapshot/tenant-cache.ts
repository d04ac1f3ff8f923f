import type { EntityKey, Fact, Observation, Position, Standing, ValidTime } from '@whocould/domain';
import type {
  HistoryStart,
  ProjectionOffset,
  ImportRecord,
  Label,
  StandingKey,
} from '@whocould/storage';
import { NameSuggester } from './name-suggester';
import type { QuarantineCache } from './quarantine-cache';
import { SpaceAccessCache } from './space-access-cache';
import type { SyncStatusCache } from './sync-status-cache';

const MAX_ENTRIES = 200_000;
/** An import that stores no event does not advance the position, so cached conflicts also expire by time. */
const DISPUTES_TTL_MS = 1000;

/** A cache that loads missing keys in batches. A full map is replaced, so callers keep their entries. */
export class BatchCache<K, V> {
  known = new Map<K, V>();

  set(key: K, value: V): void {
    if (this.known.size >= MAX_ENTRIES) this.known = new Map();
    this.known.set(key, value);
  }

  /** Returns a map that has every one of these keys that exists. Missing keys are loaded in one call. */
  getOrLoad(
    keys: Iterable<K>,
    load: (missingKeys: K[]) => Promise<Iterable<readonly [K, V]>>,
  ): ReadonlyMap<K, V> | Promise<ReadonlyMap<K, V>> {
    if (this.known.size >= MAX_ENTRIES) this.known = new Map();
    const { known } = this;
    let missingKeys: Set<K> | undefined;
    for (const key of keys) if (!known.has(key)) (missingKeys ??= new Set()).add(key);
    if (!missingKeys) return known;
    return load([...missingKeys]).then((loaded) => {
      for (const [key, value] of loaded) known.set(key, value);
      return known;
    });
  }
}

export interface NamedEntity {
  readonly id: string;
  /** In order of time. */
  readonly labels: readonly Label[];
  /** From this position on, `name` and `email` hold at every time. Infinite if either ever changed. */
  readonly settledAt: Position;
  readonly name: string | null;
  readonly email: string | null;
}

/** When an entity was first named, as known at a position. */
export interface FirstMention {
  readonly time: ValidTime;
  /** Whether the first mention created the entity, in which case no earlier history can be missing. */
  readonly isCreation: boolean;
  readonly knownAt: Position;
}

/** Cached data that is valid until the `revision` of the tenant's projection offset changes. */
export class RevisionCache {
  readonly names = new BatchCache<EntityKey, NamedEntity>();
  readonly similarEntities = new BatchCache<EntityKey, SimilarEntity[]>();
  readonly beginnings = new BatchCache<Position, HistoryStart>();
  readonly firstMentions = new BatchCache<EntityKey, FirstMention>();
  /** Every entity that may resemble another. */
  lookalikeCandidates: ReadonlySet<EntityKey> | undefined;
  /** The groups that resemble another group. */
  lookalikeGroups: readonly EntityKey[] | undefined;
  observationFacts: readonly Fact[] | undefined;
  latestObservationFacts: readonly Fact[] | undefined;
  latestObservations: readonly Observation[] | undefined;
  /** The ids of the spaces in which anything was ever shared. */
  spacesWithShares: ReadonlySet<string> | undefined;

  constructor(readonly revision: number) {}
}

/** A possible duplicate of an entity. The match holds only while its labels count. */
export interface SimilarEntity {
  readonly other: EntityKey;
  readonly labels: readonly Pick<Label, 'entity' | 'position' | 'retractedAt'>[];
}

/** The cache that a tenant's snapshots share. Within an epoch its rows never change, and are only added. */
export class TenantCache {
  readonly keys = {
    user: new BatchCache<string, EntityKey>(),
    space: new BatchCache<string, EntityKey>(),
    group: new BatchCache<string, EntityKey>(),
  };
  readonly standings = new BatchCache<StandingKey, Standing>();
  readonly spaceAccess = new SpaceAccessCache();
  readonly suggester = new NameSuggester();
  adoptions: { upTo: Position; facts: readonly Fact[] } = { upTo: 0, facts: [] };
  /** By a snapshot's position: the first later event that is dated no later, and how far that was sought. */
  readonly lateEvents = new Map<Position, { upTo: Position; first?: Position }>();
  /** Kept across revisions, until the number of groups or of group labels changes. */
  lookalikeGroups: { signature: string; keys: readonly EntityKey[] } | undefined;
  private latest = new RevisionCache(0);
  private disputes:
    { position: Position; until: number; imports: readonly ImportRecord[] } | undefined;

  constructor(
    readonly epoch: string,
    private readonly loadDisputes: () => Promise<ImportRecord[]> = () => Promise.resolve([]),
    readonly sync?: SyncStatusCache,
    readonly quarantine?: QuarantineCache,
  ) {}

  /** The imports that have rows which the ledger overrules. */
  async disputedImports(position: Position): Promise<readonly ImportRecord[]> {
    const { disputes } = this;
    if (disputes && disputes.position >= position && performance.now() < disputes.until)
      return disputes.imports;
    const imports = await this.loadDisputes();
    this.disputes = { position, until: performance.now() + DISPUTES_TTL_MS, imports };
    return imports;
  }

  get size(): number {
    const entries = this.keys.user.known.size + 2 * this.latest.names.known.size;
    return (
      1 +
      entries +
      Math.ceil(this.spaceAccess.size / 4) +
      this.suggester.size +
      8 * this.standings.known.size
    );
  }

  /** An older snapshot gets a throwaway cache, so that it cannot put stale data into the shared one. */
  forRevision({ revision }: ProjectionOffset): RevisionCache {
    if (revision < this.latest.revision) return new RevisionCache(revision);
    if (revision > this.latest.revision) this.latest = new RevisionCache(revision);
    return this.latest;
  }
}
