import { isDeepStrictEqual } from 'node:util';
import { ascending, countLeading, isJson, present } from '@whocould/domain';
import type { EventCatalog } from '@whocould/events';
import { Projector, TenantMemory, ViewWatch } from '@whocould/projection';
import { largestLimitOf, Questions, Reader, Tenants } from '@whocould/queries';
import type { EventLog, LogEntry } from '@whocould/storage';
import { withScratchStore } from '../scratch-store';
import { checkedFields } from './checked-fields';
import type { Pack } from './pack';

export interface Replayed {
  /** What the entries alone give. */
  readonly answer: Pack['answer'];
  /** The checked fields in which the pack's own answer differs from that. */
  readonly unsupported: string[];
}

/** The entries must be in order. */
export async function replayPack(
  pack: Pack,
  entries: readonly LogEntry[],
  catalog: EventCatalog,
): Promise<Replayed> {
  const answer = await replay(pack, entries, catalog);
  // Others are named in passing, without all of their own events, so a listing is checked for those whom it lists.
  const key = { who: 'user', where: 'space' }[pack.question.name as string];
  if (key) {
    const listed = new Set(itemsOf({ ...pack.answer }).map((item) => item[key]));
    answer.items = itemsOf(answer).filter((item) => listed.has(item[key]));
  }
  const claimed = checkedFields(pack.format, pack.answer);
  const found = checkedFields(pack.format, answer);
  const unsupported = Object.keys({ ...claimed, ...found }).filter(
    (field) => !isDeepStrictEqual(claimed[field], found[field]),
  );
  return { answer: answer as Pack['answer'], unsupported };
}

function replay(
  { tenant, question, answer, beginning }: Pack,
  entries: readonly LogEntry[],
  catalog: EventCatalog,
): Promise<Record<string, unknown>> {
  return withScratchStore(catalog.parser, async (store) => {
    const log = logOf(store.log, entries);
    await new Projector({ log, views: store.views }, catalog, { maxBatchEvents: Infinity }).catchUp(
      tenant,
    );
    const { start, baseline } = beginning;
    await store.views.write(tenant, async (views) => {
      // Someone who came on record only after the pack's position has no entry in it, and is denied.
      const named = (['user', 'space'] as const).flatMap((kind) => {
        const id = question.parameters[kind];
        return id === undefined ? [] : { kind, id };
      });
      await new TenantMemory().entities.admit(views.entities, named);
      await views.save({
        ...views.checkpoint,
        start,
        baseline,
        position: Math.max(1, answer.position),
      });
    });
    const { views, quarantine, trail, imports, clock } = store;
    const scratch = { log, views, quarantine, trail, imports, clock };
    const reader = new Reader(scratch, new ViewWatch(scratch), new Tenants(scratch), { waitMs: 0 });
    const limit = largestLimitOf(question.name);
    const replayed = await new Questions(scratch, reader, catalog).ask(tenant, question.name, {
      ...question.parameters,
      limit,
    });
    return JSON.parse(JSON.stringify({ ...replayed, position: answer.position })) as Record<
      string,
      unknown
    >;
  });
}

/** A log with gaps, in which each entry keeps its position. */
function logOf(empty: EventLog, entries: readonly LogEntry[]): EventLog {
  const from = (after: number): number =>
    countLeading(entries, ({ position }) => position <= after);
  const reading: Pick<EventLog, 'head' | 'read' | 'pick'> = {
    head: () => Promise.resolve(entries.at(-1)?.position ?? 0),
    read: (_tenant, after, limit) =>
      Promise.resolve(entries.slice(from(after), from(after) + limit)),
    pick: (_tenant, positions) =>
      Promise.resolve(
        positions
          .toSorted(ascending)
          .map((position) => present(entries[from(position - 1)], 'an entry')),
      ),
  };
  return Object.assign(Object.create(empty) as EventLog, reading);
}

function itemsOf({ items }: Record<string, unknown>): Record<string, unknown>[] {
  return Array.isArray(items) ? items.filter(isJson) : [];
}
