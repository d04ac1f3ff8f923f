import { hash } from 'node:crypto';
import {
  counted,
  formatTime,
  LedgerError,
  listSource,
  type Position,
  quoted,
  type ValidTime,
} from '@whocould/domain';
import type { CloudEvent, EventType, ListTable } from '@whocould/events';
import { type RowKey, rowOf, tableOf } from './list-rows';
import { countRows, doubtAbout, removalsAmong, type RowCounts } from './removals';
import {
  applyVersion,
  emptyVersion,
  type ListState,
  type ListVersion,
  presentIn,
  type RowState,
  setState,
  type StoredEvent,
  type StoredList,
} from './stored-list';

/** The whole of a list at one time. */
export interface ListContent {
  readonly asOf: ValidTime;
  readonly tables: readonly ListTable[];
  /** Each with whoever granted it, where the list says. */
  readonly rows: ReadonlyMap<RowKey, string | undefined>;
  /** Details to store even if the list had them before, since an event has changed them. */
  readonly restated: ReadonlySet<RowKey>;
  readonly isConfirmed: boolean;
}

export interface ListEdit {
  readonly events: CloudEvent[];
  readonly retracted: StoredEvent[];
  /** The versions that need confirming after this edit, and because of it. */
  readonly doubts: { readonly time: ValidTime; readonly reason: string; readonly count: number }[];
  /** The versions whose mass removals the edit confirms. */
  readonly confirmed: ListEdit['doubts'];
  heldBack: number;
  /** Roles and memberships of the imported version, against the version before. */
  added: number;
  removed: number;
}

const ROW_TYPES = { present: 'list.row-added', 'held-back': 'list.row-held-back' } as const;

/**
 * Works out the events for one change to a list. What each version holds, and whether it was
 * confirmed, is given. Its stored difference and its doubt follow from that and from the versions
 * before, and are brought in line here. So the order of imports leaves no trace in the answers.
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
  /** Makes the ids new, whichever lists one command touches. */
  private readonly prefix: string;
  private imported: { version: ListVersion; content: ListContent } | undefined;
  private readonly withdrawn = new Set<Position>();
  private revertsRows = false;
  /** Rows that an earlier version at the same time has just spoken of, and so must be spoken of again. */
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
      return this.derive(versions, before.length - 1);
    }
    const version = emptyVersion(this.prefix, content.asOf, content.tables);
    this.imported = { version, content };
    versions.splice(before.length, 0, version);
    this.emit('list.taken', version, { tables: content.tables });
    if (content.isConfirmed) this.emit('list.confirmed', version, {});
    return this.derive(versions, before.length);
  }

  /**
   * A version goes whole with its `list.taken`. With `singleRows`, and no version or confirmation
   * among the positions, each row among them is taken to be as it was the version before.
   */
  retract(positions: ReadonlySet<Position>, singleRows: boolean): ListEdit {
    const { versions } = this.list;
    const isChosen = ({ position }: StoredEvent): boolean => positions.has(position);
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
    return first < 0 ? this.edit : this.derive(versions, first);
  }

  /** Whether the last of the versions has the same rows. A second list for one date takes the place of the first. */
  private isRepeat(versions: readonly ListVersion[], { rows, asOf, tables }: ListContent): boolean {
    const state: ListState = new Map();
    for (const version of versions) applyVersion(state, version);
    const present = presentIn(state);
    const hasSameRows = present.size === rows.size && [...present].every((key) => rows.has(key));
    if (hasSameRows && versions.at(-1)?.tables.join() === tables.join()) return true;
    const backdated = versions
      .filter(({ time }) => time === asOf)
      .flatMap((version) => [...version.backdated]);
    const stray = backdated.find(([key]) => !rows.has(key) && tableOf(rowOf(key)));
    if (!stray) return false;
    throw new LedgerError(
      'invalid-request',
      `The list ${quoted(this.list.name)} already has this date, with a row that reaches further back and that these files lack (event ${stray[1].position}). Retract that import first.`,
    );
  }

  private derive(versions: readonly ListVersion[], firstChanged: number): ListEdit {
    const start = versions.slice(0, firstChanged).findLastIndex(({ doubt }) => !doubt) + 1;
    const stored: ListState = new Map();
    for (const version of versions.slice(0, start)) applyVersion(stored, version);
    const state = new Map(stored);
    let held = countRows(state.keys());
    for (const version of versions.slice(start)) {
      applyVersion(stored, version);
      if (version.events.slice(0, 1).some((event) => this.isWithdrawn(event))) continue;
      const content = this.contentOf(version, stored, state);
      const heldBack = this.judge(version, content, state, held);
      this.storeDifference(version, content, heldBack, state);
      if (heldBack.size === 0) held = countRows(content);
    }
    return this.edit;
  }

  private contentOf(version: ListVersion, stored: ListState, before: ListState): Set<RowKey> {
    if (version === this.imported?.version) return new Set(this.imported.content.rows.keys());
    const content = presentIn(stored);
    for (const [key, events] of this.revertsRows ? version.rows : []) {
      if (!events.some((event) => this.isWithdrawn(event))) continue;
      if (before.get(key) === 'present') content.add(key);
      else content.delete(key);
    }
    return content;
  }

  /** Returns the removals that are held back. */
  private judge(
    version: ListVersion,
    content: ReadonlySet<RowKey>,
    before: ListState,
    held: RowCounts,
  ): ReadonlySet<RowKey> {
    const { edit, imported } = this;
    const { time, doubt: stored } = version;
    const isImported = version === imported?.version;
    const removals = removalsAmong(before.keys(), content, version);
    const reason = doubtAbout(removals, held, content, version);
    // A list that is put before another can show that one to lack much. Confirming it covers both.
    const isOurs =
      isImported ||
      (stored ? stored.revealedBy === imported?.version.id && imported !== undefined : true);
    const wasConfirmed = version.confirmations.some((event) => !this.isWithdrawn(event));
    const isConfirmedNow = isOurs && imported?.content.isConfirmed === true;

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
    if (isOurs) {
      edit.doubts.push({ time, reason, count: removals.size });
      edit.heldBack += removals.size;
    }
    return removals;
  }

  /** Adds what the version's events do not say yet, and moves the state on to it. */
  private storeDifference(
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
      // After a retraction, the removal of a row that no version has would keep its names on record.
      if (!this.imported && !before && !wanted) this.withdraw(own);
      if (!wanted) this.withdraw([version.backdated.get(key) ?? []].flat());
      const last = own.findLast((event) => !this.isWithdrawn(event));
      const isRestated = version.events.length === 0 && imported?.restated.has(key) === true;
      if ((last ? last.state : before) !== wanted || rewritten.has(key) || isRestated) {
        this.emitRow(version, key, wanted, imported?.rows.get(key));
        rewritten.add(key);
      }
      if (imported && wanted === 'present' && !before && tableOf(rowOf(key))) this.edit.added++;
      setState(state, key, wanted);
    }
  }

  private emitRow(
    version: ListVersion,
    key: RowKey,
    state: RowState | undefined,
    actor?: string,
  ): void {
    const row = rowOf(key);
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

  private isWithdrawn({ position }: StoredEvent): boolean {
    return this.withdrawn.has(position);
  }

  private withdraw(events: readonly StoredEvent[]): void {
    for (const event of events) {
      if (this.isWithdrawn(event)) continue;
      this.withdrawn.add(event.position);
      this.edit.retracted.push(event);
    }
  }
}

export function heldBackSentences(list: string, { doubts }: ListEdit): string[] {
  return doubts.map(
    ({ time, reason, count }) =>
      `The list ${quoted(list)} of ${formatTime(time)} lacks ${reason}. A cut or filtered export looks like this, so nothing ends there: ${counted(count, 'removal')} held back.`,
  );
}
