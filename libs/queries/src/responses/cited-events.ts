import { distinct, type JsonObject, type Position, ensureDefined } from '@whocould/domain';
import { decodeData } from '@whocould/events';
import type { EventLog } from '@whocould/storage';
import { loadActorNames } from '../snapshot/actor-names';
import type { ReadSnapshot } from '../snapshot/read-snapshot';
import { headerFields } from './fields';
import type { CitedEvent } from './shared-schemas';

/** Reads the events at these positions, with what their actors were called at the time. */
export async function loadCitedEvents(
  snapshot: ReadSnapshot,
  log: EventLog,
  positions: readonly Position[],
): Promise<(position: Position) => CitedEvent> {
  const headers = await snapshot.views.events.at(distinct(positions));
  // Leave out the data of policy events: it can be a megabyte, and has its own endpoint.
  const headersWithData = headers.filter(({ type }) => type !== 'policy.adopted');
  const entries = await log.pick(
    snapshot.tenant,
    headersWithData.map(({ position }) => position),
  );
  const data = new Map(entries.map(({ position, event }) => [position, dataOf(event)]));
  const nameOfActor = await loadActorNames(snapshot, headers);

  const cited = new Map<Position, CitedEvent>();
  for (const header of headers) {
    cited.set(header.position, {
      ...headerFields(header),
      actorName: nameOfActor(header),
      data: data.get(header.position),
    });
  }
  return (position) => ensureDefined(cited.get(position), `the event at position ${position}`);
}

function dataOf(text: string): object | undefined {
  const event = JSON.parse(text) as JsonObject;
  try {
    return decodeData(event) as object | undefined;
  } catch {
    // Another system's event may carry text that is not JSON.
    return undefined;
  }
}
