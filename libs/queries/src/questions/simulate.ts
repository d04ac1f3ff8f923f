import { setImmediate as breathe } from 'node:timers/promises';
import { ALL_TIME, chunksOf, formatEnd, formatTime } from '@whocould/domain';
import { FactRecorder, TenantMemory } from '@whocould/projection';
import { PendingViews } from '@whocould/storage';
import type { Simulation } from '../answers';
import type { QuestionSpec } from '../asking/catalogue';
import type { Query } from '../asking/query';
import { discrepancies, type Discrepancy, usersTouched } from '../reading/comparison';
import { Reading } from '../reading/reading';
import { TenantCache } from '../reading/tenant-cache';
import { placeOfPair, takePage } from './paging';

const USERS_PER_CHUNK = 50;

export const SIMULATE: QuestionSpec = {
  summary: 'Who would gain and lose what if these events were stored. Nothing is',
  required: [],
  optional: ['user', 'space', 'at', 'tz', 'atPosition', 'knownAt', 'minPosition', 'limit', 'after'],
};

/** `events` are valid, and in JSON. */
export async function simulate(
  before: Reading,
  query: Query<'diff'>,
  events: readonly string[],
): Promise<Simulation> {
  const latest = before.views.checkpoint.position;
  const views = new PendingViews(before.views, before.position, latest + events.length);
  const recorder = new FactRecorder(views, new TenantMemory(), views.checkpoint);
  const { facts, labels } = await recorder.absorb(
    events.map((event, index) => ({ event, position: latest + index + 1, recordedAt: 0 })),
  );
  await views.facts.insert(facts);
  await views.labels.insert(labels);
  const after = await Reading.open(
    before.tenant,
    views,
    views.checkpoint.position,
    new TenantCache(''),
  );

  const filter = await after.filter(query.given);
  const [lastUser = -1, lastSpace = -1, lastFrom = 0] = query.place ?? [];
  const touched =
    filter.user === undefined ? await usersTouched(after, latest, recorder.touched) : [filter.user];
  async function* found(): AsyncGenerator<Discrepancy[]> {
    for (const users of chunksOf(
      touched.filter((user) => user >= lastUser),
      USERS_PER_CHUNK,
    )) {
      yield discrepancies(
        [before, after],
        users,
        ALL_TIME,
        filter.space === undefined ? undefined : [filter.space],
      );
      await breathe();
    }
  }
  const { items, next } = await takePage(
    query,
    before.position,
    found(),
    (each) =>
      (each.user - lastUser || each.space - lastSpace || each.from - lastFrom) > 0
        ? each
        : undefined,
    ({ user, space, from }) => [user, space, from],
  );
  const names = await after.names(items.flatMap(placeOfPair));
  return {
    items: items.map(({ user, space, from, to, delta }) => ({
      ...names.user(user, from),
      ...names.space(space, from),
      from: formatTime(from),
      to: formatEnd(to),
      ...delta,
    })),
    next,
    position: before.position,
  };
}
