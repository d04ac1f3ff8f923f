import {
  type NameCandidate,
  distinct,
  type EntityKey,
  FOREVER,
  LedgerError,
  formatList,
  quote,
} from '@whocould/domain';
import type { SnapshotData } from './access-source';
import type { NamedKind } from './named-kinds';
import type { TenantCache } from './tenant-cache';

/** The error for an unknown id, with suggestions. Answering "no access" would hide a typo. */
export async function buildNotFoundError(
  snapshot: SnapshotData & { readonly cache: TenantCache },
  kind: NamedKind,
  text: string,
): Promise<LedgerError> {
  const near = await snapshot.cache.suggester.suggest(snapshot.views, kind, text);
  const candidates = near?.length ? await loadCandidates(snapshot, near) : [];
  const hint =
    candidates.length > 0
      ? ` Did you mean ${formatList(candidates.map(formatCandidate), 'or')}?`
      : near
        ? ''
        : ' Too many unknown names are being asked about to look for near matches.';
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
