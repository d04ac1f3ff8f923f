import { isDeepStrictEqual } from 'node:util';
import { countLeading, isJson, present } from '@whocould/domain';
import { Projector, ViewWatch } from '@whocould/projection';
import { largestLimitOf, Questions, Reader } from '@whocould/queries';
import type { EventLog, LogEntry } from '@whocould/storage';
import { withScratchStore } from '../scratch-store';
import type { Pack } from './pack';

/** The fields of the pack's answer that its entries alone, which must be in order, do not give. */
export async function unsupportedFields(
  pack: Pack,
  entries: readonly LogEntry[],
): Promise<string[]> {
  const [claimed, found] = [
    { ...pack.answer } as Record<string, unknown>,
    await replay(pack, entries),
  ];
  // Others are named in passing, without all of their own events, so a listing is checked for those whom it lists.
  const key = { who: 'user', where: 'space' }[pack.question.name as string];
  if (key) {
    const listed = new Set(itemsOf(claimed).map((item) => item[key]));
    found.items = itemsOf(found).filter((item) => listed.has(item[key]));
  }
  return Object.keys({ ...claimed, ...found }).filter(
    (field) => !isDeepStrictEqual(inAnyOrder(claimed[field]), inAnyOrder(found[field])),
  );
}

function replay(
  { tenant, question, answer, beginning }: Pack,
  entries: readonly LogEntry[],
): Promise<Record<string, unknown>> {
  return withScratchStore(async (store) => {
    const log = logOf(store.log, entries);
    await new Projector({ log, views: store.views }, { maxBatchEvents: Infinity }).catchUp(tenant);
    const { start, baseline } = beginning;
    await store.views.write(tenant, (views) =>
      views.save({ ...views.checkpoint, start, baseline, position: answer.position }),
    );
    const reader = new Reader({ log, views: store.views }, new ViewWatch(store.views), 0);
    const { quarantine, trail, clock } = store;
    const limit = largestLimitOf(question.name);
    const replayed = await new Questions({ log, quarantine, trail, clock }, reader).ask(
      tenant,
      question.name,
      { ...question.parameters, limit },
    );
    return JSON.parse(JSON.stringify(replayed)) as Record<string, unknown>;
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
        positions.map((position) => present(entries[from(position - 1)], 'an entry')),
      ),
  };
  return Object.assign(Object.create(empty) as EventLog, reading);
}

function itemsOf({ items }: Record<string, unknown>): Record<string, unknown>[] {
  return Array.isArray(items) ? items.filter(isJson) : [];
}

/** Lists follow the order of first mention, which differs in a part of the log. */
function inAnyOrder(value: unknown): unknown {
  if (Array.isArray(value)) return value.map((item) => JSON.stringify(inAnyOrder(item))).sort();
  if (!isJson(value)) return value;
  return Object.fromEntries(
    Object.keys(value)
      .sort()
      .map((key) => [key, inAnyOrder(value[key])]),
  );
}
