import { countsAt, distinct, type EntityKey } from '@whocould/domain';
import type { ImportConflict, ImportRecord } from '@whocould/storage';
import type { Caveat } from '../responses/shared-schemas';
import type { Reading } from '../snapshot/reading';
import type { Topic } from './topic';

/** The conflicts that no retraction has settled at the reading's position, each with its import's id in the message. */
export async function openConflicts(
  reading: Reading,
  imports: readonly ImportRecord[],
): Promise<ImportConflict[]> {
  const standing = imports.filter(({ last, retractedAt }) =>
    countsAt({ position: last, retractedAt }, reading.position),
  );
  const ids = new Set(standing.map(({ id }) => id));
  const conflicts = standing.flatMap(({ id, conflicts: found = [] }) =>
    found
      .filter((conflict) => ids.has(conflict.import ?? id))
      .map((conflict) => ({ ...conflict, message: `Import ${id}: ${conflict.message}` })),
  );
  if (reading.views.checkpoint.lastRetraction === 0) return conflicts;
  const positions = distinct(
    conflicts.flatMap(({ disputed = [] }) => disputed.map(({ position }) => position)),
  );
  const events = await reading.views.events.at(positions);
  const counting = new Set(
    events.filter((event) => countsAt(event, reading.position)).map(({ position }) => position),
  );
  return conflicts
    .map((conflict) => ({
      ...conflict,
      disputed: conflict.disputed?.filter(({ position }) => counting.has(position)),
    }))
    .filter(({ disputed }) => disputed?.length !== 0);
}

/** Warns where an imported row says one thing about the topic, and the ledger answers by another. */
export async function conflictCaveats(
  reading: Reading,
  { user, space, periods }: Topic,
): Promise<Caveat[]> {
  const imports = await reading.cache.disputedImports(reading.views.checkpoint.position);
  if (imports.length === 0) return [];
  const names = await reading.names([user ?? [], space ?? []].flat());
  const isAbout = (id: string | undefined, key: EntityKey | undefined): boolean =>
    id === undefined || key === undefined || names.id(key) === id;
  const bearing = imports.map((record) => ({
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
  return (await openConflicts(reading, bearing)).map(({ message }) => ({
    kind: 'import-conflict',
    message: `A file disagrees with the ledger here. ${message}`,
  }));
}
