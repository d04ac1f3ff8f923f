import { FOREVER, formatTime } from '@whocould/domain';
import { UntranslatableEventError } from '@whocould/events';
import { findGroupDoubts } from '@whocould/queries';
import { parseUser } from '../events/records';
import { buildFoundEvent } from '../snapshot/found-event';
import { hasStatus } from './qlik-errors';
import { forEachConcurrently } from './request-limiter';
import type { SyncContext } from './sync-context';

/** Asks Qlik for the groups of each user whose event gave only their names. Returns the events that record them. */
export async function fetchDoubtedGroups({
  client,
  services,
  tenant,
}: SyncContext): Promise<object[]> {
  const head = await services.store.log.head(tenant);
  if (head === 0) return [];
  await services.projection.catchUp(tenant);
  const doubts = await services.readers.read(tenant, { minPosition: head }, findGroupDoubts);
  // Reversed, so that each user's earliest doubt wins.
  const open = new Map(
    doubts
      .filter(({ to }) => to === FOREVER)
      .reverse()
      .map(({ user, from }) => [user, from]),
  );
  const events: object[] = [];
  await forEachConcurrently([...open], async ([user, since]) => {
    const time = Math.max(since, services.store.clock());
    try {
      const { groups } = parseUser(await client.record('/users/{id}', user));
      if (!groups) return;
      const found = { time: formatTime(time), foundby: 'snapshot', notbefore: formatTime(since) };
      events.push(buildFoundEvent({ type: 'user.updated', data: { user, groups } }, found, head));
    } catch (error) {
      // The doubt stays in the answers, until an event or a snapshot settles it.
      if (!hasStatus(error, 403, 404) && !(error instanceof UntranslatableEventError)) throw error;
    }
  });
  return events;
}
