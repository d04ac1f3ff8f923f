import { isDeepStrictEqual } from 'node:util';
import { ascending, partitionPoint, isJsonObject, ensureDefined } from '@whocould/domain';
import type { EventCatalog } from '@whocould/events';
import { ProjectorService, ProjectionCache, ViewWatcherService } from '@whocould/projection';
import { maxLimitOf, QuestionsService, SnapshotService, TenantsService } from '@whocould/queries';
import type { EventLog, LogEntry } from '@whocould/storage';
import { withScratchStore } from '../scratch-store';
import { pickCheckedFields } from './checked-fields';
import type { Pack } from './pack';

export interface ReplayResult {
  /** The answer computed from the pack's entries alone. */
  readonly answer: Pack['answer'];
  /** The checked fields in which the pack's answer differs from the replayed one. */
  readonly mismatchedFields: string[];
}

/** The entries must be in order. */
export async function replayPack(
  pack: Pack,
  entries: readonly LogEntry[],
  catalog: EventCatalog,
): Promise<ReplayResult> {
  const answer = await replay(pack, entries, catalog);
  // The entries also mention other users and spaces, without all their events. Compare only the listed ones.
  const key = { who: 'user', where: 'space' }[pack.question.name as string];
  if (key) {
    const listed = new Set(itemsOf({ ...pack.answer }).map((item) => item[key]));
    answer.items = itemsOf(answer).filter((item) => listed.has(item[key]));
  }
  const claimed = pickCheckedFields(pack.format, pack.answer);
  const found = pickCheckedFields(pack.format, answer);
  const mismatchedFields = Object.keys({ ...claimed, ...found }).filter(
    (field) => !isDeepStrictEqual(claimed[field], found[field]),
  );
  return { answer: answer as Pack['answer'], mismatchedFields };
}

function replay(
  { tenant, question, answer, beginning }: Pack,
  entries: readonly LogEntry[],
  catalog: EventCatalog,
): Promise<Record<string, unknown>> {
  return withScratchStore(catalog.parser, entries.length, async (store) => {
    const log = createSparseLog(store.log, entries);
    await new ProjectorService({ log, views: store.views }, catalog, {
      maxBatchEvents: Infinity,
    }).catchUp(tenant);
    const { start, baseline } = beginning;
    await store.views.write(tenant, async (views) => {
      // A user or space first recorded after the pack's position has no entry. Add it, so the answer is a denial.
      const named = (['user', 'space'] as const).flatMap((kind) => {
        const id =
          question.parameters[kind] ??
          (kind === 'space' && 'space' in answer ? answer.space : undefined);
        return id === undefined ? [] : { kind, id };
      });
      await new ProjectionCache().entities.ensureKeys(views.entities, named);
      // A pack holds no record of use, only the odd event that is also an act.
      await views.uses.clear();
      await views.save({
        ...views.offset,
        start,
        baseline,
        position: Math.max(1, answer.position),
      });
    });
    const { views, quarantine, trail, imports, properties, webhooks, erasures, clock } = store;
    const scratch = {
      log,
      views,
      quarantine,
      trail,
      imports,
      properties,
      webhooks,
      erasures,
      clock,
    };
    const snapshots = new SnapshotService(
      scratch,
      new ViewWatcherService(scratch),
      new TenantsService(scratch),
      { waitMs: 0 },
      catalog.parser,
    );
    const limit = maxLimitOf(question.name);
    const replayed = await new QuestionsService(scratch, snapshots, catalog).ask(
      tenant,
      question.name,
      {
        ...question.parameters,
        limit,
      },
    );
    return JSON.parse(JSON.stringify({ ...replayed, position: answer.position })) as Record<
      string,
      unknown
    >;
  });
}

/** A log with gaps, in which each entry keeps its position. */
function createSparseLog(empty: EventLog, entries: readonly LogEntry[]): EventLog {
  const from = (after: number): number =>
    partitionPoint(entries, ({ position }) => position <= after);
  const overrides: Pick<EventLog, 'head' | 'read' | 'pick'> = {
    head: () => Promise.resolve(entries.at(-1)?.position ?? 0),
    read: (_tenant, after, limit) =>
      Promise.resolve(entries.slice(from(after), from(after) + limit)),
    pick: (_tenant, positions) =>
      Promise.resolve(
        positions
          .toSorted(ascending)
          .map((position) => ensureDefined(entries[from(position - 1)], 'an entry')),
      ),
  };
  return Object.assign(Object.create(empty) as EventLog, overrides);
}

function itemsOf({ items }: Record<string, unknown>): Record<string, unknown>[] {
  return Array.isArray(items) ? items.filter(isJsonObject) : [];
}
