import { isEffectiveAt, distinct, type EntityKey } from '@whocould/domain';
import type { ImportConflict, ImportRecord } from '@whocould/storage';
import type { Caveat } from '../responses/shared-schemas';
import type { ReadSnapshot } from '../snapshot/read-snapshot';
import type { CaveatTopic } from './caveat-topic';

/** Import conflicts that no retraction has resolved at the snapshot's position. */
export async function findOpenConflicts(
  snapshot: ReadSnapshot,
  imports: readonly ImportRecord[],
): Promise<ImportConflict[]> {
  const activeImports = imports.filter(({ last, retractedAt }) =>
    isEffectiveAt({ position: last, retractedAt }, snapshot.position),
  );
  const ids = new Set(activeImports.map(({ id }) => id));
  const conflicts = activeImports.flatMap(({ id, conflicts: found = [] }) =>
    found
      .filter((conflict) => ids.has(conflict.import ?? id))
      .map((conflict) => ({ ...conflict, message: `Import ${id}: ${conflict.message}` })),
  );
  if (snapshot.views.offset.lastRetraction === 0) return conflicts;
  const positions = distinct(
    conflicts.flatMap(({ disputed = [] }) => disputed.map(({ position }) => position)),
  );
  const events = await snapshot.views.events.at(positions);
  const activePositions = new Set(
    events
      .filter((event) => isEffectiveAt(event, snapshot.position))
      .map(({ position }) => position),
  );
  return conflicts
    .map((conflict) => ({
      ...conflict,
      disputed: conflict.disputed?.filter(({ position }) => activePositions.has(position)),
    }))
    .filter(({ disputed }) => disputed?.length !== 0);
}

/** Warns when an imported row about this user or space is overruled by other events in the ledger. */
export async function conflictCaveats(
  snapshot: ReadSnapshot,
  { user, space, periods }: CaveatTopic,
): Promise<Caveat[]> {
  const imports = await snapshot.disputedImports();
  const names = await snapshot.names([user ?? [], space ?? []].flat());
  const isAbout = (id: string | undefined, key: EntityKey | undefined): boolean =>
    id === undefined || key === undefined || names.id(key) === id;
  const relevantImports = imports.map((record) => ({
    ...record,
    conflicts: record.conflicts?.flatMap((conflict) => {
      const disputed = conflict.disputed?.filter(
        (row) =>
          isAbout(row.user, user) &&
          isAbout(row.space, space) &&
          periods.some(({ to }) => row.from < to),
      );
      return disputed?.length ? { ...conflict, disputed } : [];
    }),
  }));
  return (await findOpenConflicts(snapshot, relevantImports)).map(({ message }) => ({
    kind: 'import-conflict',
    message: `A file disagrees with the ledger here. ${message}`,
  }));
}
