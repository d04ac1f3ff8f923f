import {
  distinct,
  type EntityKey,
  type LabelField,
  resourceRef,
  type ValidTime,
} from '@whocould/domain';
import type { ReviewItem } from '@whocould/events';
import type { ReadSnapshot } from '@whocould/queries';

type Kind = 'user' | 'space' | 'group' | 'resource';

export type NameLookup = (
  kind: Kind,
  id: string | null | undefined,
  field?: LabelField,
) => string | null;

/** A resource's id is unique only within its space. */
export function resourceEntityId({ space, resource }: ReviewItem): string | undefined {
  return space === undefined || resource === undefined
    ? undefined
    : resourceRef(space, resource).id;
}

/** Loads the names of all that the items mention, and of some more users. The log holds only their ids. */
export async function loadNames(
  snapshot: ReadSnapshot,
  at: ValidTime,
  items: readonly ReviewItem[],
  users: readonly (string | null | undefined)[] = [],
): Promise<NameLookup> {
  const ids: Record<Kind, (string | null | undefined)[]> = {
    user: [...users, ...items.map(({ user }) => user)],
    space: items.map(({ space }) => space),
    group: items.flatMap(({ routes }) => routes.flatMap(({ groups = [] }) => groups)),
    resource: items.map(resourceEntityId),
  };
  const refs = Object.entries(ids).flatMap(([kind, all]) =>
    distinct(all).flatMap((id) => (typeof id === 'string' ? { kind: kind as Kind, id } : [])),
  );
  const entities = refs.length > 0 ? await snapshot.views.entities.find(refs) : [];
  const keys = new Map<string, EntityKey>(
    entities.map(({ kind, id, key }) => [`${kind} ${id}`, key]),
  );
  const names = await snapshot.names([...keys.values()]);
  return (kind, id, field) => {
    const key = typeof id === 'string' ? keys.get(`${kind} ${id}`) : undefined;
    return key === undefined ? null : names.label(key, at, field);
  };
}
