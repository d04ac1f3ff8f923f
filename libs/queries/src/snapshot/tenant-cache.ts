import type { EntityKey, Fact, Observation, Position, Standing, ValidTime } from '@whocould/domain';
import type { Beginning, Checkpoint, ImportRecord, Label, StandingKey } from '@whocould/storage';
import { LRUCache } from 'lru-cache';

const MAX_ENTRIES = 200_000;
/** An import that stores no event does not move the views, so its conflicts are noticed by time. */
const DISPUTES_MEMORY_MS = 1000;

/** Rows by key. A full map is replaced and never emptied, so whoever was given it can rely on it. */
export class Memo<K, V> {
  known = new Map<K, V>();

  /** A map with at least these keys, as far as they exist. Those not yet known are loaded in one go. */
  covering(
    keys: Iterable<K>,
    load: (absent: K[]) => Promise<Iterable<readonly [K, V]>>,
  ): ReadonlyMap<K, V> | Promise<ReadonlyMap<K, V>> {
    if (this.known.size >= MAX_ENTRIES) this.known = new Map();
    const { known } = this;
    let absent: Set<K> | undefined;
    for (const key of keys) if (!known.has(key)) (absent ??= new Set()).add(key);
    if (!absent) return known;
    return load([...absent]).then((loaded) => {
      for (const [key, value] of loaded) known.set(key, value);
      return known;
    });
  }
}

/** When an entity was first named, as known at a position. */
export interface FirstMention {
  readonly time: ValidTime;
  /** Whether that was its creation, before which there is nothing to miss. */
  readonly isCreation: boolean;
  readonly knownAt: Position;
}

/** What stays true for as long as the checkpoint's revision does. */
export class RevisionCache {
  readonly labels = new Memo<EntityKey, Label[]>();
  readonly resemblances = new Memo<EntityKey, Resemblance[]>();
  readonly beginnings = new Memo<Position, Beginning>();
  readonly firstMentions = new LRUCache<EntityKey, FirstMention>({
    maxSize: MAX_ENTRIES,
    sizeCalculation: () => 1,
  });
  /** The groups that resemble another group. */
  lookalikeGroups: readonly EntityKey[] | undefined;
  observationFacts: readonly Fact[] | undefined;
  latestObservations: readonly Observation[] | undefined;
  /** The ids of the spaces in which anything was ever shared. */
  spacesWithShares: ReadonlySet<string> | undefined;

  constructor(readonly revision: number) {}
}

/** Another entity that may be the same one. It is, for as long as the labels that say so count. */
export interface Resemblance {
  readonly other: EntityKey;
  readonly labels: readonly Pick<Label, 'entity' | 'position' | 'retractedAt'>[];
}

/** What readers of one tenant share. Within an epoch, rows of these kinds are only ever added. */
export class TenantCache {
  readonly keys = {
    user: new Memo<string, EntityKey>(),
    space: new Memo<string, EntityKey>(),
    group: new Memo<string, EntityKey>(),
  };
  readonly ids = new Memo<EntityKey, string>();
  readonly standings = new Memo<StandingKey, Standing>();
  adoptions: { upTo: Position; facts: readonly Fact[] } = { upTo: 0, facts: [] };
  /** Outlives a revision, for as long as the tenant has as many groups and group labels. */
  lookalikeGroups: { signature: string; keys: readonly EntityKey[] } | undefined;
  private latest = new RevisionCache(0);
  private disputes:
    { position: Position; until: number; imports: readonly ImportRecord[] } | undefined;

  constructor(
    readonly epoch: string,
    private readonly loadDisputes: () => Promise<ImportRecord[]> = () => Promise.resolve([]),
  ) {}

  /** The imports that have rows which the ledger overrules. */
  async disputedImports(position: Position): Promise<readonly ImportRecord[]> {
    const { disputes } = this;
    if (disputes && disputes.position >= position && performance.now() < disputes.until)
      return disputes.imports;
    const imports = await this.loadDisputes();
    this.disputes = { position, until: performance.now() + DISPUTES_MEMORY_MS, imports };
    return imports;
  }

  get size(): number {
    const entries = this.ids.known.size + this.keys.user.known.size + this.latest.labels.known.size;
    return 1 + entries + 8 * this.standings.known.size;
  }

  /** A reader with an older snapshot gets one of its own, to spoil nothing. */
  at({ revision }: Checkpoint): RevisionCache {
    if (revision < this.latest.revision) return new RevisionCache(revision);
    if (revision > this.latest.revision) this.latest = new RevisionCache(revision);
    return this.latest;
  }
}
