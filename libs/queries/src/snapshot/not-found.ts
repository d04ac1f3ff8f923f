import {
  type NameCandidate,
  distinct,
  type EntityKey,
  FOREVER,
  LedgerError,
  formatList,
  findNearest,
  quote,
} from '@whocould/domain';
import type { SnapshotData } from './access-source';
import type { NamedKind } from './named-kinds';

/** The error for an unknown id, with suggestions. Answering "no access" would hide a typo. */
export async function buildNotFoundError(
  snapshot: SnapshotData,
  kind: NamedKind,
  text: string,
): Promise<LedgerError> {
  const { entities, labels } = snapshot.views;
  const ids = (await entities.findByKind(kind)).map(({ key, id }) => ({ key, text: id }));
  const near = findNearest(text, [...ids, ...(await labels.findByKind(kind))], (each) => each.text);
  const candidates = await loadCandidates(
    snapshot,
    near.map(({ key }) => key),
  );
  const hint =
    candidates.length > 0
      ? ` Did you mean ${formatList(candidates.map(formatCandidate), 'or')}?`
      : '';
  return new LedgerError(`unknown-${kind}`, `No event names the ${kind} ${quote(text)}.${hint}`, {
    suggestions: candidates.map(({ id }) => id),
    candidates,
  });
}

export async function loadCandidates(
  snapshot: SnapshotData,
  keys: readonly EntityKey[],
): Promise<NameCandidate[]> {
  const names = (await snapshot.names(keys)).knownAt(snapshot.views.offset.position);
  return distinct(keys).map((key) => ({
    id: names.id(key),
    name: names.label(key, FOREVER),
    email: names.label(key, FOREVER, 'email'),
  }));
}

function formatCandidate({ id, name }: NameCandidate): string {
  return name === null ? quote(id) : `${quote(id)} (${name})`;
}
