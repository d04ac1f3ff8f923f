import {
  distinct,
  ensureDefined,
  FOREVER,
  formatCount,
  formatList,
  getOrAdd,
  type Position,
  type ValidTime,
} from '@whocould/domain';
import type { EventCatalog, EventChange } from '@whocould/events';
import { type EventHeader, type EventLog, readEntriesAt } from '@whocould/storage';
import { formatReadableTime } from '../responses/formatting';
import { loadActorNames } from '../snapshot/actor-names';
import type { EntityNames } from '../snapshot/entity-names';
import type { ReadSnapshot } from '../snapshot/read-snapshot';

/** A sentence names this many causes, the last ones, and counts the rest. */
const MAX_DESCRIBED = 3;

export interface CauseSources {
  readonly log: EventLog;
  readonly catalog: Pick<EventCatalog, 'parser' | 'describe'>;
}

export interface CausedChange {
  readonly user: string;
  readonly space: string;
  readonly from: ValidTime;
  readonly position: Position;
  readonly causes: readonly EventHeader[];
}

export interface CauseDescriber {
  /** Says why the change happened. */
  reasonFor(change: CausedChange): string;
  /** Says how long the change lasts, in words that follow the space's name. Empty if it has no end. */
  endOf(change: CausedChange, to: ValidTime): string;
}

interface ChangeSubject {
  readonly user?: string;
  readonly space?: string;
  readonly group?: string;
  readonly subgroup?: string;
  readonly until?: string;
}

/** Reads the causes of some changes, so that each of them can be described. */
export async function loadCauseDescriber(
  snapshot: ReadSnapshot,
  { log, catalog }: CauseSources,
  changes: readonly CausedChange[],
): Promise<CauseDescriber> {
  const headers = distinct(changes.flatMap(({ causes }) => causes.slice(-MAX_DESCRIBED)));
  const stated = new Map<Position, readonly EventChange[]>();
  const positions = distinct(headers.map(({ position }) => position));
  for await (const entries of readEntriesAt(log, snapshot.tenant, positions)) {
    for (const { position, event } of entries)
      stated.set(position, catalog.parser.parse(JSON.parse(event)).changes);
  }
  const groupIds = [...stated.values()].flat().flatMap(({ data }) => {
    const { group, subgroup } = data as ChangeSubject;
    return [group ?? [], subgroup ?? []].flat();
  });
  const groups = await snapshot.findKeys('group', distinct(groupIds));
  const groupNames: EntityNames = await snapshot.names([...groups.values()]);
  const nameOfActor = await loadActorNames(snapshot, headers);

  const statedAbout = (change: CausedChange, { position }: EventHeader): EventChange[] =>
    ensureDefined(stated.get(position), 'the cause of a change').filter(({ data }) =>
      concerns(data as ChangeSubject, change),
    );

  // A change also stops where the ledger already had the same answer, so the access need not turn there.
  const endOf = (change: CausedChange, to: ValidTime): string => {
    if (to === FOREVER) return '';
    const isStated = change.causes
      .slice(-MAX_DESCRIBED)
      .some((header) => endsAt(statedAbout(change, header), to));
    return ` ${isStated ? 'until' : 'at least until'} ${formatReadableTime(to)}`;
  };

  const reasonFor = (change: CausedChange): string => {
    const { causes, from, position } = change;
    if (causes.length === 0) return 'the ledger worked this access out again';
    const groupName = (id: string): string => {
      const key = groups.get(id);
      return (key === undefined ? null : groupNames.knownAt(position).label(key, from)) ?? id;
    };
    const byAgent = new Map<string, string[]>();
    for (const header of causes.slice(-MAX_DESCRIBED)) {
      const relevant = statedAbout(change, header);
      const actor = nameOfActor(header, position) ?? header.actor ?? header.source;
      const agent = header.foundBy === null ? ` by ${actor}` : `, as found by ${header.foundBy}`;
      const clauses = distinct(relevant.map((each) => catalog.describe(each, groupName)));
      // Another system's event may state many things, and only some of them are changes.
      const isClear = clauses.length > 0 && clauses.length <= MAX_DESCRIBED;
      const said = endsAt(relevant, from)
        ? ['an end date was reached that had been set']
        : isClear
          ? clauses
          : [`${header.type} was reported`];
      getOrAdd(byAgent, agent, () => []).push(...said);
    }
    const parts = [...byAgent].map(
      ([agent, clauses]) => formatList(distinct(clauses), 'and') + agent,
    );
    const more = causes.length - MAX_DESCRIBED;
    return parts.join('; ') + (more > 0 ? `, with ${formatCount(more, 'other event')}` : '');
  };
  return { reasonFor, endOf };
}

function endsAt(changes: readonly EventChange[], time: ValidTime): boolean {
  return changes.some(({ data }) => Date.parse((data as ChangeSubject).until ?? '') === time);
}

function concerns(data: ChangeSubject, { user, space }: CausedChange): boolean {
  return (data.user ?? user) === user && (data.space ?? space) === space;
}
