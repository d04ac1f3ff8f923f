import { hash } from 'node:crypto';
import {
  formatCount,
  formatTime,
  LedgerError,
  listSource,
  type Position,
  quote,
  type ValidTime,
} from '@whocould/domain';
import type { CloudEvent, EventType, ListTable } from '@whocould/events';
import { type RowKey, parseRowKey, tableOf } from './list-rows';
import { countRows, describeMassRemoval, findRemovals, type RowCounts } from './removals';
import {
  applyVersion,
  emptyVersion,
  type ListState,
  type ListVersion,
  presentRows,
  type RowState,
  setState,
  type StoredListEvent,
  type StoredList,
} from './stored-list';

/** The complete content of a list at one time. */
export interface ListContent {
  readonly asOf: ValidTime;
  readonly tables: readonly ListTable[];
  /** Maps each row to the user who granted it, if the list names one. */
  readonly rows: ReadonlyMap<RowKey, string | undefined>;
  /** Attribute rows to store again although the list already has them, because an event has changed them. */
  readonly restated: ReadonlySet<RowKey>;
  readonly isConfirmed: boolean;
}

export interface ListEdit {
  readonly events: CloudEvent[];
  readonly retracted: StoredListEvent[];
  /** The versions whose mass removals need confirmation because of this edit. */
  readonly doubts: { readonly time: ValidTime; readonly reason: string; readonly count: number }[];
  /** The versions whose mass removals the edit confirms. */
  readonly confirmed: ListEdit['doubts'];
  heldBack: number;
  /** Roles and memberships that the imported version adds and removes, compared with the previous one. */
  added: number;
  removed: number;
}

const ROW_TYPES = { present: 'list.row-added', 'held-back': 'list.row-held-back' } as const;

/**
 * Computes the events for one import or retraction in a list. The inputs are each version's rows and
 * whether it was confirmed. Each version's diff and held-back removals are recomputed from those and
 * the earlier versions, so the answers do not depend on the order of imports.
 */
export class ListEditor {
  private readonly edit: ListEdit = {
    events: [],
    retracted: [],
    doubts: [],
    confirmed: [],
    heldBack: 0,
    added: 0,
    removed: 0,
  };
  /** Keeps event ids unique, even when one command changes several lists. */
  private readonly prefix: string;
  private imported: { version: ListVersion; content: ListContent } | undefined;
  private readonly withdrawn = new Set<Position>();
  private revertsRows = false;
  /** Rows just emitted for an earlier version with the same time. Later ones must emit them again to win. */
  private rewritten = { time: NaN, keys: new Set<RowKey>() };

  constructor(
    private readonly list: StoredList,
    head: Position,
  ) {
    this.prefix = `${head + 1}-${hash('sha256', list.name, 'hex').slice(0, 6)}`;
  }

  add(content: ListContent): ListEdit {
    const versions = [...this.list.versions];
    const before = versions.filter(({ time }) => time <= content.asOf);
    const last = before.at(-1);
    if (last?.time === content.asOf && this.isRepeat(before, content)) {
      this.imported = { version: last, content };
      return this.recomputeVersions(versions, before.length - 1);
    }
    const version = emptyVersion(this.prefix, content.asOf, content.tables);
    this.imported = { version, content };
    versions.splice(before.length, 0, version);
    this.emit('list.taken', version, { tables: content.tables });
    if (content.isConfirmed) this.emit('list.confirmed', version, {});
    return this.recomputeVersions(versions, before.length);
  }

  /**
   * Retracting a `list.taken` retracts its whole version. With `singleRows`, if the positions include no
   * version or confirmation, each selected row reverts to its state in the previous version.
   */
  retract(positions: ReadonlySet<Position>, singleRows: boolean): ListEdit {
    const { versions } = this.list;
    const isChosen = ({ position }: StoredListEvent): boolean => positions.has(position);
    const markers = versions
      .flatMap(({ events, confirmations }) => [...events.slice(0, 1), ...confirmations])
      .filter(isChosen);
    this.revertsRows = singleRows && markers.length === 0;
    for (const version of versions) {
      const isWhole = version.events.slice(0, 1).some(isChosen);
      this.withdraw(isWhole ? version.events : version.confirmations.filter(isChosen));
      if (!this.revertsRows) continue;
      this.withdraw([...version.backdated.values()].filter(isChosen));
      for (const events of version.rows.values()) if (events.some(isChosen)) this.withdraw(events);
    }
    const first = versions.findIndex(({ events }) =>
      events.some((event) => this.isWithdrawn(event)),
    );
    return first < 0 ? this.edit : this.recomputeVersions(versions, first);
  }

  /** Whether the last version has the same rows and tables. If not, the new one replaces it for that date. */
  private isRepeat(versions: readonly ListVersion[], { rows, asOf, tables }: ListContent): boolean {
    const state: ListState = new Map();
    for (const version of versions) applyVersion(state, version);
    const present = presentRows(state);
    const hasSameRows = present.size === rows.size && [...present].every((key) => rows.has(key));
    if (hasSameRows && versions.at(-1)?.tables.join() === tables.join()) return true;
    const backdated = versions
      .filter(({ time }) => time === asOf)
      .flatMap((version) => [...version.backdated]);
    const missingRow = backdated.find(([key]) => !rows.has(key) && tableOf(parseRowKey(key)));
    if (!missingRow) return false;
    throw new LedgerError(
      'invalid-request',
      `The list ${quote(this.list.name)} already has this date, with a row that reaches further back and that these files lack (event ${missingRow[1].position}). Retract that import first.`,
    );
  }

  private recomputeVersions(versions: readonly ListVersion[], firstChanged: number): ListEdit {
    const start = versions.slice(0, firstChanged).findLastIndex(({ doubt }) => !doubt) + 1;
    const stored: ListState = new Map();
    for (const version of versions.slice(0, start)) applyVersion(stored, version);
    const state = new Map(stored);
    let baseline = countRows(state.keys());
    for (const version of versions.slice(start)) {
      applyVersion(stored, version);
      if (version.events.slice(0, 1).some((event) => this.isWithdrawn(event))) continue;
      const content = this.contentOf(version, stored, state);
      const heldBack = this.holdBackRemovals(version, content, state, baseline);
      this.emitDifference(version, content, heldBack, state);
      if (heldBack.size === 0) baseline = countRows(content);
    }
    return this.edit;
  }

  private contentOf(version: ListVersion, stored: ListState, before: ListState): Set<RowKey> {
    if (version === this.imported?.version) return new Set(this.imported.content.rows.keys());
    const content = presentRows(stored);
    for (const [key, events] of this.revertsRows ? version.rows : []) {
      if (!events.some((event) => this.isWithdrawn(event))) continue;
      if (before.get(key) === 'present') content.add(key);
      else content.delete(key);
    }
    return content;
  }

  /** Checks a version for an unconfirmed mass removal, and returns the removals to hold back. */
  private holdBackRemovals(
    version: ListVersion,
    content: ReadonlySet<RowKey>,
    before: ListState,
    baseline: RowCounts,
  ): ReadonlySet<RowKey> {
    const { edit, imported } = this;
    const { time, doubt: stored } = version;
    const isImported = version === imported?.version;
    const removals = findRemovals(before.keys(), content, version);
    const reason = describeMassRemoval(removals, baseline, content, version);
    // Inserting an earlier version can reveal a mass removal in a later one. One confirmation covers both.
    const isCausedByEdit =
      isImported ||
      (stored ? stored.revealedBy === imported?.version.id && imported !== undefined : true);
    const wasConfirmed = version.confirmations.some((event) => !this.isWithdrawn(event));
    const isConfirmedNow = isCausedByEdit && imported?.content.isConfirmed === true;

    if (reason === undefined || wasConfirmed || isConfirmedNow) {
      if (stored) this.withdraw([stored]);
      if (isImported) edit.removed = removals.size;
      if (reason === undefined || wasConfirmed) return new Set();
      if (version.events.length > 0) this.emit('list.confirmed', version, {});
      edit.confirmed.push({ time, reason, count: removals.size });
      return new Set();
    }
    if (!stored)
      this.emit('list.doubted', version, {
        reason: `It lacks ${reason}.`,
        revealedBy: imported?.version.id,
      });
    if (isCausedByEdit) {
      edit.doubts.push({ time, reason, count: removals.size });
      edit.heldBack += removals.size;
    }
    return removals;
  }

  /** Emits the row events that the version still lacks, and advances `state` to this version. */
  private emitDifference(
    version: ListVersion,
    content: ReadonlySet<RowKey>,
    heldBack: ReadonlySet<RowKey>,
    state: ListState,
  ): void {
    if (this.rewritten.time !== version.time)
      this.rewritten = { time: version.time, keys: new Set() };
    const { keys: rewritten } = this.rewritten;
    const imported = version === this.imported?.version ? this.imported.content : undefined;
    for (const key of new Set([
      ...state.keys(),
      ...content,
      ...version.rows.keys(),
      ...rewritten,
    ])) {
      const before = state.get(key);
      const wanted = content.has(key) ? 'present' : heldBack.has(key) ? 'held-back' : undefined;
      const own = version.rows.get(key) ?? [];
      // After a retraction, drop the events of a row that no version has, or its names would stay on record.
      if (!this.imported && !before && !wanted) this.withdraw(own);
      if (!wanted) this.withdraw([version.backdated.get(key) ?? []].flat());
      const last = own.findLast((event) => !this.isWithdrawn(event));
      const isRestated = version.events.length === 0 && imported?.restated.has(key) === true;
      if ((last ? last.state : before) !== wanted || rewritten.has(key) || isRestated) {
        this.emitRow(version, key, wanted, imported?.rows.get(key));
        rewritten.add(key);
      }
      if (imported && wanted === 'present' && !before && tableOf(parseRowKey(key)))
        this.edit.added++;
      setState(state, key, wanted);
    }
  }

  private emitRow(
    version: ListVersion,
    key: RowKey,
    state: RowState | undefined,
    actor?: string,
  ): void {
    const row = parseRowKey(key);
    const from = row.from === undefined ? version.time : Date.parse(row.from);
    if (state === 'present' && from < version.time && !version.backdated.has(key)) {
      this.emit(
        'list.row-backdated',
        version,
        { ...row, asOf: formatTime(version.time) },
        actor,
        from,
      );
    }
    this.emit(state ? ROW_TYPES[state] : 'list.row-removed', version, row, actor);
  }

  private emit(
    type: EventType,
    version: ListVersion,
    data: object,
    userid?: string,
    time = version.time,
  ): void {
    const { events } = this.edit;
    events.push({
      specversion: '1.0',
      id: type === 'list.taken' ? version.id : `${this.prefix}-${events.length}`,
      source: listSource(this.list.name),
      type,
      time: formatTime(time),
      userid,
      data: { list: this.list.name, version: version.id, ...data },
    });
  }

  private isWithdrawn({ position }: StoredListEvent): boolean {
    return this.withdrawn.has(position);
  }

  private withdraw(events: readonly StoredListEvent[]): void {
    for (const event of events) {
      if (this.isWithdrawn(event)) continue;
      this.withdrawn.add(event.position);
      this.edit.retracted.push(event);
    }
  }
}

export function formatHeldBackWarnings(list: string, { doubts }: ListEdit): string[] {
  return doubts.map(
    ({ time, reason, count }) =>
      `The list ${quote(list)} of ${formatTime(time)} lacks ${reason}. A cut or filtered export looks like this, so nothing ends there: ${formatCount(count, 'removal')} held back.`,
  );
}
