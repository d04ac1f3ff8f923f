import {
  ascending,
  type EventIdentity,
  getOrAdd,
  identityKey,
  listSource,
  type Position,
  type ValidTime,
} from '@whocould/domain';
import { type Change, type ListTable, parseOwnEvent } from '@whocould/events';
import { entriesAt, type EventLog, type IdentityIndex } from '@whocould/storage';
import { retractionsIn } from '../retraction/retraction-events';
import { keyOf, type RowKey } from './list-rows';

/** A row that is neither has no state. */
export type RowState = 'present' | 'held-back';

export interface StoredEvent extends EventIdentity {
  readonly type: string;
  readonly position: Position;
}

/** A list as it stood at one time, stored as its difference from the version before. */
export interface ListVersion {
  readonly id: string;
  readonly time: ValidTime;
  readonly tables: readonly ListTable[];
  /** Every event of the version, its `list.taken` first. */
  readonly events: StoredEvent[];
  /** What it says of each row that it mentions. The last event counts. */
  readonly rows: Map<RowKey, (StoredEvent & { readonly state: RowState | undefined })[]>;
  readonly backdated: Map<RowKey, StoredEvent>;
  readonly confirmations: StoredEvent[];
  doubt?: StoredEvent & { readonly revealedBy: string | undefined };
}

export interface StoredList {
  readonly name: string;
  /** By time. Of two at one time, the later in the log comes last, and counts. */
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
  const all = await index.ofSource(source);
  const retracted = await retractionsIn(index)(all);
  const positions = all
    .filter((each) => !retracted.has(identityKey(each)))
    .map(({ position }) => position);
  const versions = new Map<string, ListVersion>();
  for await (const entries of entriesAt(log, tenant, positions.sort(ascending))) {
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
      if (change && version) file(version, { source, id, type, position }, change);
    }
  }
  return { name, versions: [...versions.values()].sort((a, b) => a.time - b.time) };
}

const STATES = {
  'list.row-added': 'present',
  'list.row-held-back': 'held-back',
  'list.row-removed': undefined,
} as const;

function file(version: ListVersion, event: StoredEvent, { type, data }: Change): void {
  version.events.push(event);
  const rowKey = (): RowKey =>
    keyOf({ ...data, list: undefined, version: undefined, asOf: undefined } as object);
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

/** Moves the state on from the version before to this one. */
export function applyVersion(state: ListState, version: ListVersion): void {
  for (const [key, events] of version.rows) setState(state, key, events.at(-1)?.state);
}

export function presentIn(state: ListState): Set<RowKey> {
  const present = new Set<RowKey>();
  for (const [key, value] of state) if (value === 'present') present.add(key);
  return present;
}
