import type { EventIdentity, Position, RecordedTime } from '@whocould/domain';
import type { ImportDetails } from '../records/import-store';

/** A valid event on its way into the log. */
export interface NewEntry {
  readonly source: string;
  readonly id: string;
  /** The event as received, in JSON. */
  readonly event: string;
  /** The event, where `event` is only its digest in the index of a log kept elsewhere. */
  readonly body?: string;
  /** The event, parsed, where that is at hand. */
  readonly parsed?: unknown;
  /** Where it stood in its batch or file, for messages. */
  readonly index?: number;
  readonly line?: number;
  /** For an entry from an export: where and when it was first recorded. */
  readonly original?: Stamp;
}

export interface Stamp {
  readonly position: Position;
  readonly recordedAt: RecordedTime;
}

export interface LogEntry extends Stamp {
  /** The event as received, in JSON. */
  readonly event: string;
}

export interface Receipt {
  readonly accepted: number;
  readonly duplicates: number;
  /** The end of the tenant's log after the append. */
  readonly position: Position;
  /** For a file: the id by which it can be retracted. */
  readonly import?: number;
}

/** What to record with an append, in the same transaction. It is read once the entries have run out. */
export interface AppendNote {
  import?: ImportDetails;
  retractedImport?: number;
}

export interface Located extends EventIdentity {
  readonly position: Position;
}

/** Finds entries by their identity. It takes no lock, so it serves within an append too. */
export interface IdentityIndex {
  find(identities: readonly EventIdentity[]): Promise<Located[]>;
  /** In no order. */
  ofSource(source: string, limit?: number): Promise<Located[]>;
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
}

export type Chunks<T> = AsyncIterable<readonly T[]> | Iterable<readonly T[]>;

/** The only truth: one append-only sequence for each tenant, without gaps. */
export interface EventLog {
  /**
   * Stores all of the chunks durably, or nothing if one conflicts or the source throws.
   * An event that is already there is counted as a duplicate. The sender goes to the audit trail.
   * With a note, the chunks are read under the tenant's lock, so the log stands still meanwhile.
   */
  append(
    tenant: string,
    chunks: Chunks<NewEntry>,
    sender?: string,
    note?: AppendNote,
  ): Promise<Receipt>;
  /** Like `append`, but may share one commit with other small batches that arrive at the same time. */
  appendSmallBatch(tenant: string, entries: readonly NewEntry[], sender?: string): Promise<Receipt>;
  /**
   * Appends entries of an export, each at its original position and time. The log must be empty
   * or an earlier state of the same one. A log that cannot take them in one piece reads them
   * twice: to see that all are sound, and to store them.
   */
  restore(tenant: string, read: () => Chunks<NewEntry>, sender?: string): Promise<Receipt>;
  /** What `append` would answer, with nothing stored. */
  rehearse(tenant: string, chunks: Chunks<NewEntry>): Promise<Receipt>;
  /** The entries that follow a position: up to `limit`, and fewer where they are very large. */
  read(tenant: string, after: Position, limit: number): Promise<LogEntry[]>;
  /** The entries at these positions, in log order. */
  pick(tenant: string, positions: readonly Position[]): Promise<LogEntry[]>;
  identities(tenant: string): Promise<IdentityIndex>;
  /** The oldest projector that can read the tenant's log. */
  leastVersion(tenant: string): Promise<number>;
  /** 0 for a tenant without events. */
  head(tenant: string): Promise<Position>;
  heads(): Promise<TenantPosition[]>;
  /** The last position recorded by a past time. Appends under way are awaited, so it is final. */
  positionAt(tenant: string, knownAt: RecordedTime): Promise<Position>;
  /** Fails unless the log can be reached. */
  ping(): Promise<void>;
  close(): Promise<void>;
}
