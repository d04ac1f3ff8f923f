import type { EventIdentity, Position, RecordedTime, Redactor } from '@whocould/domain';
import type { ImportDetails } from '../records/import-store';

/** A valid event on its way into the log. */
export interface NewEntry {
  readonly source: string;
  readonly id: string;
  /** The event as received, in JSON. */
  readonly event: string;
  /** The full event, when `event` holds only its digest, as in the SQL index of an EventStoreDB log. */
  readonly body?: string;
  /** The parsed event, if the caller has it already. */
  readonly parsed?: unknown;
  /** Where it stood in its batch or file, for messages. */
  readonly index?: number;
  readonly line?: number;
  /** For an entry from an export: where and when it was first recorded. */
  readonly original?: EntryStamp;
  /** For a redacted entry from an export. */
  readonly originalLeaf?: string;
  /** Set once the text of an erased person has been taken out of it. */
  readonly hadErasedText?: boolean;
}

export interface EntryStamp {
  readonly position: Position;
  readonly recordedAt: RecordedTime;
}

export interface LogEntry extends EntryStamp {
  /** The event as received, in JSON. */
  readonly event: string;
  /** Only if an erasure has changed the event: the leaf that the tree has for this entry, in base64. */
  readonly originalLeaf?: string;
}

export interface AppendReceipt {
  readonly accepted: number;
  readonly duplicates: number;
  /** The end of the tenant's log after the append. */
  readonly position: Position;
  /** For a file: the id by which it can be retracted. */
  readonly import?: number;
  /** How many of the accepted events named an erased person, and were stored without that text. */
  readonly redacted?: number;
}

/** What to record in the append's transaction. It is read only after the last entry, so may be filled in late. */
export interface AppendMetadata {
  import?: ImportDetails;
  retractedImport?: number;
  /** When an export was added to a log that already had entries. */
  restoredAt?: RecordedTime;
  /** The last erasure that the entries were made for. The append fails if there has been another. */
  readonly lastErasure?: Position;
}

export interface EventLocation extends EventIdentity {
  readonly position: Position;
}

/** Finds entries by their identity. It takes no lock, so it can be used during an append. */
export interface IdentityIndex {
  /** The identity under which an event is stored. It differs if it holds the text of an erased person. */
  storedAs(identity: EventIdentity): EventIdentity;
  find(identities: readonly EventIdentity[]): Promise<EventLocation[]>;
  /** In no order. */
  findBySource(source: string, limit?: number): Promise<EventLocation[]>;
}

export interface TenantPosition {
  readonly name: string;
  readonly position: Position;
}

/** Tells the log which events are the same. The log itself treats an event as text. */
export interface EventIdentifier {
  identityOf(event: unknown): EventIdentity;
  /** A text that is the same for every delivery of the event. */
  contentOf(event: string): string;
  /** A text that ignores only the layout of the JSON and `datacontenttype`. */
  exactContentOf(event: string): string;
  redactorOf(erasures: readonly unknown[], position: Position): Redactor;
}

export type Chunks<T> = AsyncIterable<readonly T[]> | Iterable<readonly T[]>;

/** The source of truth: one append-only sequence for each tenant, without gaps. */
export interface EventLog {
  /**
   * Stores all of the chunks durably, or nothing if an event conflicts or reading the chunks throws. An event
   * that is already stored is counted as a duplicate. The sender goes to the audit trail. With a `note`, the
   * chunks are read under the tenant's lock, so no other append can come between.
   */
  append(
    tenant: string,
    chunks: Chunks<NewEntry>,
    sender?: string,
    note?: AppendMetadata,
  ): Promise<AppendReceipt>;
  /** Like `append`, but may share one commit with other small batches that arrive at the same time. */
  appendSmallBatch(
    tenant: string,
    entries: readonly NewEntry[],
    sender?: string,
  ): Promise<AppendReceipt>;
  /**
   * Appends entries of an export, each at its original position and time. The log must be empty or an earlier
   * state of the same one. A log that cannot store them atomically calls `read` twice: first to validate them
   * all, then to store them.
   */
  restore(
    tenant: string,
    read: () => Chunks<NewEntry>,
    sender?: string,
    note?: AppendMetadata,
  ): Promise<AppendReceipt>;
  /** What `append` would answer, with nothing stored. */
  dryRun(tenant: string, chunks: Chunks<NewEntry>): Promise<AppendReceipt>;
  /** The entries that follow a position: up to `limit`, and fewer where they are very large. */
  read(tenant: string, after: Position, limit: number): Promise<LogEntry[]>;
  /** The entries at these positions, in log order. */
  pick(tenant: string, positions: readonly Position[]): Promise<LogEntry[]>;
  identities(tenant: string): Promise<IdentityIndex>;
  /** The minimum projector version that can read the tenant's log. */
  leastVersion(tenant: string): Promise<number>;
  /** The position of the tenant's last erasure, or 0. */
  lastErasure(tenant: string): Promise<Position>;
  /** Undefined for a tenant that has erased nobody. Every append applies it. */
  redactor(tenant: string): Promise<Redactor | undefined>;
  /** 0 for a tenant without events. */
  head(tenant: string): Promise<Position>;
  heads(): Promise<TenantPosition[]>;
  /** The last position recorded at or before a past time. It is final: a running import that could change it makes this fail. */
  positionAt(tenant: string, knownAt: RecordedTime): Promise<Position>;
  /** Fails unless the log can be reached. */
  ping(): Promise<void>;
  close(): Promise<void>;
}
