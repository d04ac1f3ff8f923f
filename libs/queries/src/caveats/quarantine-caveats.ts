import { type EntityKey, foldCase, formatList } from '@whocould/domain';
import type { Caveat } from '../responses/shared-schemas';
import type { WaitingChanges } from '../snapshot/quarantine-cache';
import type { ReadSnapshot } from '../snapshot/read-snapshot';
import type { CaveatTopic } from './caveat-topic';

const MAX_LISTED = 5;

/** The quarantine is not in the log, so an answer about an earlier position must not depend on it. */
export async function readWaitingChanges(
  snapshot: ReadSnapshot,
): Promise<WaitingChanges | undefined> {
  return snapshot.isCurrent ? snapshot.cache.quarantine?.read() : undefined;
}

/** Warns when a message that is waiting in the quarantine may be about this user, space and time. */
export async function quarantineCaveats(
  snapshot: ReadSnapshot,
  { user, space, periods, scope }: CaveatTopic,
): Promise<Caveat[]> {
  const waiting = await readWaitingChanges(snapshot);
  if (!waiting?.size) return [];
  const mayNameUser = await loadMatcher(snapshot, user);
  // An app may have been moved to the space that a message names.
  const mayNameSpace = await loadMatcher(snapshot, scope?.app ? undefined : space);
  const ids = [...waiting].flatMap(([id, changes]) =>
    changes.some(
      (change) =>
        periods.some(({ to }) => change.from < to) &&
        mayNameUser(change.user) &&
        mayNameSpace(change.space),
    )
      ? String(id)
      : [],
  );
  if (ids.length === 0) return [];
  const listed = ids.length > MAX_LISTED ? [...ids.slice(0, MAX_LISTED), 'others'] : ids;
  const message = `A refused message may be a change that this answer lacks. Retry or dismiss ${ids.length > 1 ? 'items' : 'item'} ${formatList(listed, 'and')} of the quarantine.`;
  return [{ kind: 'quarantine', message }];
}

/** A spreadsheet's cell may name several, or wrap a name in other text, so a part of it is enough. */
async function loadMatcher(
  snapshot: ReadSnapshot,
  key: EntityKey | undefined,
): Promise<(text: string | undefined) => boolean> {
  if (key === undefined) return () => true;
  const names = await snapshot.names([key]);
  const own = [names.id(key), ...names.allLabels(key).map(({ text }) => text)]
    .filter(Boolean)
    .map(foldCase);
  return (text) => text === undefined || own.some((each) => text.includes(each));
}
