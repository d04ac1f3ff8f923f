import { distinct, type Position, present } from '@whocould/domain';
import type { CloudEvent } from '@whocould/events';
import type { EventLog } from '@whocould/storage';
import { actorNames } from '../snapshot/actors';
import type { Reading } from '../snapshot/reading';
import { headerFields } from './fields';
import type { CitedEvent } from './shared-schemas';

/** Reads the events at these positions, with what their actors were called at the time. */
export async function citeEvents(
  reading: Reading,
  log: EventLog,
  positions: readonly Position[],
): Promise<(position: Position) => CitedEvent> {
  const headers = await reading.views.events.at(distinct(positions));
  // A policy can run to a megabyte, and has a route of its own.
  const brief = headers.filter(({ type }) => type !== 'policy.adopted');
  const entries = await log.pick(
    reading.tenant,
    brief.map(({ position }) => position),
  );
  const data = new Map(
    entries.map(({ position, event }) => [position, (JSON.parse(event) as CloudEvent).data]),
  );
  const nameOfActor = await actorNames(reading, headers);

  const cited = new Map<Position, CitedEvent>();
  for (const header of headers) {
    cited.set(header.position, {
      ...headerFields(header),
      actorName: nameOfActor(header),
      data: data.get(header.position),
    });
  }
  return (position) => present(cited.get(position), `the event at position ${position}`);
}
