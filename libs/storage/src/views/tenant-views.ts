import { randomBytes } from 'node:crypto';
import { selectOnce, type Session, Statement, type Tables } from '@whocould/database';
import {
  type EntityKey,
  MIN_TIME,
  type Position,
  PROJECTOR_VERSION,
  type ValidTime,
} from '@whocould/domain';
import { type Selectable, sql } from 'kysely';
import { AccessTable } from './access-table';
import { type HistoryStart, HistoryStartTable, NO_HISTORY_START } from './history-start-table';
import { EntityTable } from './entity-table';
import { EventTable } from './event-table';
import { FactTable } from './fact-table';
import { FeedTable } from './feed-table';
import { LabelTable } from './label-table';
import { LookalikeTable } from './lookalike-table';
import { MarkTable } from './mark-table';
import { RetractionTable } from './retraction-table';
import { SpaceVersionTable } from './space-version-table';
import { StandingTable } from './standing-table';
import { TraitTable } from './trait-table';
import { UseTable } from './use-table';

/**
 * A batch that was committed half done, to let other tenants have their turn. Until it is finished, readers
 * stay at the position that it began from, and work access out from the facts.
 */
export interface PausedBatch {
  readonly since: Position;
  /** As it stood at `since`. */
  readonly watermark: ValidTime;
  /** Access is up to date for the users with lower keys. */
  readonly nextUser: EntityKey;
  /** Counts the batch's own changes, which readers cannot see yet. */
  readonly feedLength: number;
}

/** How far a tenant's views have come. It is saved in the same transaction as their rows. */
export interface ProjectionOffset extends HistoryStart {
  readonly position: Position;
  /** Identifies the entry at `position`, to notice views that belong to another log. */
  readonly lastEntry: string;
  /** The latest event time so far, with each event capped at its recording time. Earlier changes are corrections. */
  readonly watermark: ValidTime;
  /** Changes with each rebuild, so that caches can tell. */
  readonly epoch: string;
  /** Grows with each batch that changes what readers keep in memory: names, lists, retractions. */
  readonly revision: number;
  /** The `PROJECTOR_VERSION` that wrote the rows. */
  readonly projector: number;
  /** The last position at which a retraction was recorded or took effect, or 0. */
  readonly lastRetraction: Position;
  /** The last erasure that had redacted the log when the rows were made, or 0. It may lie past `position`. */
  readonly lastErasure: Position;
  /** Changes when the feed starts afresh, so that cursors can tell. */
  readonly feedId: string;
  readonly feedLength: number;
  readonly paused: PausedBatch | null;
}

export function newToken(): string {
  return randomBytes(6).toString('hex');
}

/** An erasure begins a new feed with the same changes. Its id keeps this many digits, so cursors can tell. */
const FEED_LINEAGE_LENGTH = 8;

export function feedIdAfterErasure(feedId: string): string {
  const count = parseInt(feedId.slice(FEED_LINEAGE_LENGTH), 16) + 1;
  return feedId.slice(0, FEED_LINEAGE_LENGTH) + count.toString(16).padStart(4, '0').slice(-4);
}

export function haveSameLineage(feedId: string, other: string): boolean {
  return feedId.startsWith(other.slice(0, FEED_LINEAGE_LENGTH));
}

export function emptyOffset(): ProjectionOffset {
  return {
    ...NO_HISTORY_START,
    position: 0,
    lastEntry: '',
    watermark: MIN_TIME,
    epoch: newToken(),
    revision: 0,
    projector: PROJECTOR_VERSION,
    lastRetraction: 0,
    lastErasure: 0,
    feedId: newToken(),
    feedLength: 0,
    paused: null,
  };
}

/** The latest position that questions can be answered at. It is 0 if another projector version wrote the views. */
export function usablePosition({
  position,
  projector,
  paused,
}: Pick<ProjectionOffset, 'position' | 'projector' | 'paused'>): Position {
  return projector === PROJECTOR_VERSION ? (paused?.since ?? position) : 0;
}

const update = new Statement(({ db }, args: Omit<Selectable<Tables['checkpoints']>, 'name'>) => {
  const { position, lastEntry, watermark, start, baseline, epoch, feedId, feedLength } = args;
  const { revision, projector, lastRetraction, lastErasure, paused } = args;
  return db
    .updateTable('checkpoints')
    .set({ position, lastEntry, watermark, start, baseline, epoch, feedId, feedLength })
    .set({ revision, projector, lastRetraction, lastErasure, paused })
    .where('tenant', '=', args.tenant);
});

const RECOMPUTED_TABLES = [
  'events',
  'retractions',
  'beginnings',
  'facts',
  'labels',
  'looks',
  'uses',
  'access',
  'space_versions',
  'traits',
  'marks',
] as const;
/** The feed, and what its rows refer to. */
const KEPT_BY_REBUILD = ['feed_runs', 'standings', 'entities'] as const;

/** The tables that follow from the log alone, each with its key. */
export const DERIVED_TABLE_KEYS = {
  entities: ['key'],
  events: ['position'],
  retractions: ['position'],
  beginnings: ['position'],
  looks: ['entity', 'look'],
  uses: ['position'],
  facts: ['entity', 'position', 'ordinal'],
  labels: ['entity', 'position', 'field'],
  access: ['user', 'space', 'to'],
  traits: ['entity', 'trait', 'to'],
  marks: ['entity', 'mark'],
} as const;
export type DerivedTable = keyof typeof DERIVED_TABLE_KEYS;

/** One tenant's views within one transaction. */
export class TenantViews {
  readonly entities: EntityTable;
  readonly events: EventTable;
  readonly retractions: RetractionTable;
  readonly lookalikes: LookalikeTable;
  readonly historyStarts: HistoryStartTable;
  readonly facts: FactTable;
  readonly labels: LabelTable;
  readonly standings: StandingTable;
  readonly access: AccessTable;
  readonly spaceVersions: SpaceVersionTable;
  readonly traits: TraitTable;
  readonly marks: MarkTable;
  readonly feed: FeedTable;
  readonly uses: UseTable;

  constructor(
    readonly session: Session,
    readonly tenant: number,
    /** As it stood when the transaction began. */
    readonly offset: ProjectionOffset,
  ) {
    this.entities = new EntityTable(session, tenant);
    this.events = new EventTable(session, tenant);
    this.retractions = new RetractionTable(session, tenant);
    this.lookalikes = new LookalikeTable(session, tenant);
    this.historyStarts = new HistoryStartTable(session, tenant);
    this.facts = new FactTable(session, tenant);
    this.labels = new LabelTable(session, tenant);
    this.standings = new StandingTable(session, tenant);
    this.access = new AccessTable(session, tenant);
    this.spaceVersions = new SpaceVersionTable(session, tenant);
    this.traits = new TraitTable(session, tenant);
    this.marks = new MarkTable(session, tenant);
    this.feed = new FeedTable(session, tenant);
    this.uses = new UseTable(session, tenant);
  }

  save(offset: ProjectionOffset): Promise<void> {
    const paused = offset.paused && JSON.stringify(offset.paused);
    return update.run(this.session, { ...offset, paused, tenant: this.tenant });
  }

  /** A table's rows whose first column lies in [from, to), in the order of its key. */
  readRows<Table extends DerivedTable>(
    table: Table,
    from: number,
    to: number,
  ): Promise<Tables[Table][]> {
    const key = DERIVED_TABLE_KEYS[table].map((column) => sql.id(column));
    const query = sql<Tables[Table]>`select * from ${sql.table(table)}
      where tenant = ${this.tenant} and ${key[0]} >= ${from} and ${key[0]} < ${to}
      order by ${sql.join(key)}`;
    return selectOnce(this.session, ({ db }) => ({ compile: () => query.compile(db) }));
  }

  async clear({ keepFeed }: { keepFeed: boolean }): Promise<void> {
    for (const table of keepFeed ? RECOMPUTED_TABLES : [...RECOMPUTED_TABLES, ...KEPT_BY_REBUILD]) {
      await new Statement(({ db }) => db.deleteFrom(table).where('tenant', '=', this.tenant)).run(
        this.session,
        {},
      );
    }
  }
}
