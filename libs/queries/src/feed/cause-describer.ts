import {
  distinct,
  ensureDefined,
  formatCount,
  formatList,
  getOrAdd,
  type Position,
  type ValidTime,
} from '@whocould/domain';
import { describeChange, type EventChange, type EventParser } from '@whocould/events';
import { type EventHeader, type EventLog, readEntriesAt } from '@whocould/storage';
import { loadActorNames } from '../snapshot/actor-names';
import type { EntityNames } from '../snapshot/entity-names';
import type { ReadSnapshot } from '../snapshot/read-snapshot';

/** A sentence names this many causes, the last ones, and counts the rest. */
const MAX_DESCRIBED = 3;

export interface CauseSources {
  readonly log: EventLog;
  readonly catalog: { readonly parser: EventParser };
}

export interface CausedChange {
  readonly user: string;
  readonly space: string;
  readonly from: ValidTime;
  readonly position: Position;
  readonly causes: readonly EventHeader[];
}

interface ChangeSubject {
  readonly user?: string;
  readonly space?: string;
  readonly group?: string;
  readonly subgroup?: string;
  readonly until?: string;
}

/** Reads the causes of some changes. The function that it returns says why one of them happened. */
export async function loadCauseDescriber(
  snapshot: ReadSnapshot,
  { log, catalog }: CauseSources,
  changes: readonly CausedChange[],
): Promise<(change: CausedChange) => string> {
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

  return (change) => {
    const { causes, from, position } = change;
    if (causes.length === 0) return 'the ledger worked this access out again';
    const groupName = (id: string): string => {
      const key = groups.get(id);
      return (key === undefined ? null : groupNames.knownAt(position).label(key, from)) ?? id;
    };
    const byAgent = new Map<string, string[]>();
    for (const header of causes.slice(-MAX_DESCRIBED)) {
      const all = ensureDefined(stated.get(header.position), 'the cause of a change');
      const relevant = all.filter(({ data }) => concerns(data as ChangeSubject, change));
      const hasRunOut = relevant.some(
        ({ data }) => Date.parse((data as ChangeSubject).until ?? '') === from,
      );
      const actor = nameOfActor(header, position) ?? header.actor ?? header.source;
      const agent = header.foundBy === null ? ` by ${actor}` : `, as found by ${header.foundBy}`;
      const clauses = distinct(relevant.map((each) => describeChange(each, groupName)));
      // Another system's event may state many things, and only some of them are changes.
      const isClear = clauses.length > 0 && clauses.length <= MAX_DESCRIBED;
      const said = hasRunOut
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
}

function concerns(data: ChangeSubject, { user, space }: CausedChange): boolean {
  return (data.user ?? user) === user && (data.space ?? space) === space;
}
