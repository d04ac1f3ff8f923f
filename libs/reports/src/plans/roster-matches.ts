import {
  chunksOf,
  type EntityKey,
  foldCase,
  getOrAdd,
  isEffectiveAt,
  type LabelField,
} from '@whocould/domain';
import type { RosterRow } from '@whocould/ingest';
import type { ReadSnapshot } from '@whocould/queries';

const USERS_PER_READ = 2000;

export interface RosterMatch {
  readonly row: RosterRow;
  readonly by: 'id' | 'email' | 'name';
  /** False for a name, and for an email that the account no longer has or shares with another. */
  readonly isCertain: boolean;
}

export interface RosterMatches {
  readonly byAccount: ReadonlyMap<EntityKey, readonly RosterMatch[]>;
  readonly withoutAccount: readonly RosterRow[];
}

type Index = Map<string, Set<EntityKey>>;

/** Matches each row by id and by email, since a person may have several accounts, and by name only if those fail. */
export async function matchRoster(
  snapshot: ReadSnapshot,
  rows: readonly RosterRow[],
  at: number,
): Promise<RosterMatches> {
  const ids: Index = new Map();
  const labels: Record<LabelField, Index> = { email: new Map(), name: new Map() };
  const currentEmails = new Map<EntityKey, string>();
  const add = (index: Index, text: string, key: EntityKey): void =>
    void getOrAdd(index, foldCase(text), () => new Set<EntityKey>()).add(key);
  for (const users of chunksOf(await snapshot.views.entities.findByKind('user'), USERS_PER_READ)) {
    const names = await snapshot.names(users.map(({ key }) => key));
    for (const { key, id } of users) {
      add(ids, id, key);
      currentEmails.set(key, foldCase(names.label(key, at, 'email') ?? ''));
      for (const label of names.allLabels(key))
        if (isEffectiveAt(label, snapshot.position)) add(labels[label.field], label.text, key);
    }
  }

  const byAccount = new Map<EntityKey, RosterMatch[]>();
  const withoutAccount: RosterRow[] = [];
  const find = (index: Index, text: string | undefined): EntityKey[] =>
    text === undefined ? [] : [...(index.get(foldCase(text)) ?? [])];
  for (const row of rows) {
    const found = new Map<EntityKey, RosterMatch>();
    for (const text of [row.user, row.email]) {
      const sharing = find(labels.email, text);
      for (const key of sharing)
        found.set(key, {
          row,
          by: 'email',
          isCertain: sharing.length === 1 && currentEmails.get(key) === foldCase(text ?? ''),
        });
    }
    for (const key of [...find(ids, row.user), ...find(ids, row.email)])
      found.set(key, { row, by: 'id', isCertain: true });
    if (found.size === 0)
      for (const key of find(labels.name, row.name))
        found.set(key, { row, by: 'name', isCertain: false });
    if (found.size === 0) withoutAccount.push(row);
    for (const [key, match] of found) getOrAdd(byAccount, key, () => []).push(match);
  }
  return { byAccount, withoutAccount };
}
