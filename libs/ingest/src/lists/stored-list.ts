import {
  ascending,
  type EventIdentity,
  getOrAdd,
  identityKey,
  listSource,
  type Position,
  type ValidTime,
} from '@whocould/domain';
import { type EventChange, type ListTable, parseOwnEvent } from '@whocould/events';
import { readEntriesAt, type EventLog, type IdentityIndex } from '@whocould/storage';
import { logRetractionFinder } from '../retraction/retraction-events';
import { toRowKey, type RowKey } from './list-rows';

/** `held-back` marks a removal that awaits confirmation. A removed row has no state. */
export type RowState = 'present' | 'held-back';

export interface StoredListEvent extends EventIdentity {
  readonly type: string;
  readonly position: Position;
}

/** A list as it stood at one time, stored as its difference from the version before. */
export interface ListVersion {
  readonly id: string;
  readonly time: ValidTime;
  readonly tables: readonly ListTable[];
  /** Every event of the version, its `list.taken` first. */
  readonly events: StoredListEvent[];
  /** The version's events for each row that it mentions. The last event wins. */
  readonly rows: Map<RowKey, (StoredListEvent & { readonly state: RowState | undefined })[]>;
  readonly backdated: Map<RowKey, StoredListEvent>;
  readonly confirmations: StoredListEvent[];
  doubt?: StoredListEvent & { readonly revealedBy: string | undefined };
}

export interface StoredList {
  readonly name: string;
  /** Sorted by time. Of two with the same time, the one later in the log comes last and wins. */
  readonly versions: readonly ListVersion[];
}

export function emptyVersion(
  id: string,
  time: ValidTime,
  tables: readonly ListTable[],
): ListVersion {
  return { id, time, tables, events: [], rows: new Map(), backdated: new Map(), confirmations: [] };
}

/** Reads the log and not the views, which may be behind it. */
export async function loadList(
  log: EventLog,
  index: IdentityIndex,
  tenant: string,
  name: string,
): Promise<StoredList> {
  const source = listSource(name);
  const all = await index.findBySource(source);
  const retracted = await logRetractionFinder(index)(all);
  const positions = all
    .filter((each) => !retracted.has(identityKey(each)))
    .map(({ position }) => position);
  const versions = new Map<string, ListVersion>();
  for await (const entries of readEntriesAt(log, tenant, positions.sort(ascending))) {
    for (const { position, event } of entries) {
      const {
        id,
        type,
        time,
        changes: [change],
      } = parseOwnEvent(JSON.parse(event));
      if (change?.type === 'list.taken')
        versions.set(
          change.data.version,
          emptyVersion(change.data.version, time, change.data.tables),
        );
      const version =
        change && 'version' in change.data ? versions.get(change.data.version) : undefined;
      if (change && version) addEventToVersion(version, { source, id, type, position }, change);
    }
  }
  return { name, versions: [...versions.values()].sort((a, b) => a.time - b.time) };
}

const STATES = {
  'list.row-added': 'present',
  'list.row-held-back': 'held-back',
  'list.row-removed': undefined,
} as const;

function addEventToVersion(
  version: ListVersion,
  event: StoredListEvent,
  { type, data }: EventChange,
): void {
  version.events.push(event);
  const rowKey = (): RowKey =>
    toRowKey({ ...data, list: undefined, version: undefined, asOf: undefined } as object);
  if (type === 'list.confirmed') version.confirmations.push(event);
  else if (type === 'list.doubted') version.doubt = { ...event, revealedBy: data.revealedBy };
  else if (type === 'list.row-backdated') version.backdated.set(rowKey(), event);
  else if (
    type === 'list.row-added' ||
    type === 'list.row-held-back' ||
    type === 'list.row-removed'
  ) {
    getOrAdd(version.rows, rowKey(), () => []).push({ ...event, state: STATES[type] });
  }
}

export type ListState = Map<RowKey, RowState>;

export function setState(state: ListState, key: RowKey, value: RowState | undefined): void {
  if (value) state.set(key, value);
  else state.delete(key);
}

/** Advances `state` from the previous version to this one. */
export function applyVersion(state: ListState, version: ListVersion): void {
  for (const [key, events] of version.rows) setState(state, key, events.at(-1)?.state);
}

export function presentRows(state: ListState): Set<RowKey> {
  const present = new Set<RowKey>();
  for (const [key, value] of state) if (value === 'present') present.add(key);
  return present;
}
