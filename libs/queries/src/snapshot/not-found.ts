import {
  type Candidate,
  distinct,
  type EntityKey,
  FOREVER,
  LedgerError,
  listed,
  nearest,
  quoted,
} from '@whocould/domain';
import type { SnapshotData } from './access-source';
import type { NamedKind } from './named-kinds';

/** A slip of the keyboard must not read as "had no access", so it is an error with near matches. */
export async function notFound(
  reading: SnapshotData,
  kind: NamedKind,
  text: string,
): Promise<LedgerError> {
  const { entities, labels } = reading.views;
  const ids = (await entities.ofKind(kind)).map(({ key, id }) => ({ key, text: id }));
  const near = nearest(text, [...ids, ...(await labels.ofKind(kind))], (each) => each.text);
  const candidates = await describeCandidates(
    reading,
    near.map(({ key }) => key),
  );
  const hint =
    candidates.length > 0 ? ` Did you mean ${listed(candidates.map(describe), 'or')}?` : '';
  return new LedgerError(`unknown-${kind}`, `No event names the ${kind} ${quoted(text)}.${hint}`, {
    suggestions: candidates.map(({ id }) => id),
    candidates,
  });
}

export async function describeCandidates(
  reading: SnapshotData,
  keys: readonly EntityKey[],
): Promise<Candidate[]> {
  const names = (await reading.names(keys)).knownAt(reading.views.checkpoint.position);
  return distinct(keys).map((key) => ({
    id: names.id(key),
    name: names.label(key, FOREVER),
    email: names.label(key, FOREVER, 'email'),
  }));
}

function describe({ id, name }: Candidate): string {
  return name === null ? quoted(id) : `${quoted(id)} (${name})`;
}
