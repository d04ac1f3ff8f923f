import { distinct, ensureDefined, formatCount, formatTime, type Position } from '@whocould/domain';
import type { EventParser } from '@whocould/events';
import { loadActorNames } from '../../snapshot/actor-names';
import type { NamedKind } from '../../snapshot/named-kinds';
import type { ReadSnapshot } from '../../snapshot/read-snapshot';
import type { EventsResponse } from './events.response';

type Entry = EventsResponse['items'][number];
type Data = Partial<Record<string, unknown>>;

const MAX_SUBJECTS = 8;
const NAMED_FIELDS: readonly [field: string, kind: NamedKind][] = [
  ['user', 'user'],
  ['subgroup', 'group'],
  ['group', 'group'],
  ['space', 'space'],
  ['owner', 'user'],
];
const PLAIN_FIELDS = [
  'name',
  'resource',
  'licence',
  'status',
  'list',
  'edition',
  'decision',
  'reason',
];

function textsOf(value: unknown): string[] {
  return [value].flat().filter((each) => typeof each === 'string');
}

/** Adds what each event is about, by name, whichever system it came from. */
export async function explainEvents(
  snapshot: ReadSnapshot,
  parser: EventParser,
  entries: readonly Entry[],
): Promise<Entry[]> {
  const headers = await snapshot.views.events.at(entries.map(({ position }) => position));
  const byPosition = new Map(headers.map((header) => [header.position, header]));
  const stated = new Map<Position, Data[]>(
    entries.map(({ position, event }) => [
      position,
      parser.parse(event).changes.map(({ data }) => data as Data),
    ]),
  );
  const keys = new Map<string, number>();
  for (const [field, kind] of NAMED_FIELDS) {
    const ids = [...stated.values()].flat().flatMap((data) => textsOf(data[field]));
    for (const [id, key] of await snapshot.findKeys(kind, distinct(ids)))
      keys.set(`${kind} ${id}`, key);
  }
  const names = await snapshot.names([...keys.values()]);
  const nameOfActor = await loadActorNames(snapshot, headers);

  return entries.map((entry) => {
    const header = ensureDefined(byPosition.get(entry.position), 'the header of an event');
    const { type, time, actor } = header;
    const nameOf = (kind: NamedKind, id: string): string => {
      const key = keys.get(`${kind} ${id}`);
      return (key === undefined ? null : names.label(key, time)) ?? id;
    };
    const about = distinct(
      (stated.get(entry.position) ?? []).flatMap((data) => [
        ...NAMED_FIELDS.flatMap(([field, kind]) =>
          textsOf(data[field]).map((id) => nameOf(kind, id)),
        ),
        ...textsOf(data.roles ?? data.role).map(
          (role) => snapshot.policyAt(time).roleLabel(role) ?? role,
        ),
        ...textsOf(data.action).map(
          (action) => snapshot.policyAt(time).action(action)?.label ?? action,
        ),
        ...(Array.isArray(data.items) ? [formatCount(data.items.length, 'item')] : []),
        ...PLAIN_FIELDS.flatMap((field) => textsOf(data[field])),
      ]),
    );
    const more = about.splice(MAX_SUBJECTS).length;
    if (more > 0) about.push(`${more} more`);
    return {
      ...entry,
      explained: { type, time: formatTime(time), actor, actorName: nameOfActor(header), about },
    };
  });
}
