import {
  distinct,
  type Fact,
  haveSameDecisions,
  instantPeriod,
  lastMomentAt,
  type Standing,
  type ValidTime,
} from '@whocould/domain';
import { formatReadableTime } from '../responses/formatting';
import type { Caveat } from '../responses/shared-schemas';
import { loadApps } from '../snapshot/apps';
import type { ReadSnapshot } from '../snapshot/read-snapshot';
import { ReplayAccessSource } from '../snapshot/replay-access-source';
import { loadResourceIn } from '../snapshot/resources';
import type { CaveatTopic } from './caveat-topic';

interface Showing {
  readonly standings: Map<string, Standing>;
  /** Where the app that was asked about is: false if it does not exist, undefined if it is not on record. */
  readonly location?: string | null | false;
}

/**
 * A snapshot stores only its differences from the ledger. So an event that arrives later, but is dated
 * before it, can undo what it showed. The snapshots in force at each end of a period are checked for that.
 */
export async function overruledSnapshotCaveats(
  snapshot: ReadSnapshot,
  topic: CaveatTopic,
): Promise<Caveat[]> {
  const markers = (await snapshot.observationFacts()).filter(
    ({ attribute }) => attribute === 'snapshot',
  );
  const inForceAt = (at: ValidTime): Fact | undefined => markers.findLast(({ time }) => time <= at);
  const ends = topic.periods.flatMap(({ from, to }) => {
    const start = Math.min(Math.max(from, markers[0]?.time ?? from), to - 1);
    return [inForceAt(start) ?? [], inForceAt(to - 1) ?? []].flat();
  });
  const caveats: Caveat[] = [];
  for (const marker of distinct(ends)) {
    if (!(await hasLateEvents(snapshot, marker))) continue;
    const then = await loadShowing(await snapshot.knownAt(marker.position), topic, marker.time);
    if (agree(then, await loadShowing(snapshot, topic, marker.time), topic.action)) continue;
    caveats.push({
      kind: 'overruled-snapshot',
      message: `The snapshot of ${formatReadableTime(marker.time)} gave another answer here, until older events or lists arrived after it. A change between those and the snapshot may be missing. Import that snapshot again, or take a new one.`,
    });
  }
  return caveats;
}

async function hasLateEvents(
  { cache, views, position }: ReadSnapshot,
  marker: Fact,
): Promise<boolean> {
  const known = cache.lateEvents.get(marker.position) ?? { upTo: marker.position };
  if (known.first === undefined && known.upTo < position) {
    const first = await views.events.findFirstLate(known.upTo, position, marker.time);
    cache.lateEvents.set(marker.position, { upTo: position, first });
    return first !== undefined;
  }
  return (known.first ?? Infinity) <= position;
}

async function loadShowing(
  snapshot: ReadSnapshot,
  { user, space, scope }: CaveatTopic,
  at: ValidTime,
): Promise<Showing> {
  const id = scope?.resource && scope.fields.resource;
  const app = id === undefined ? undefined : (await loadApps(snapshot, [id])).get(id);
  let { access } = snapshot;
  if (scope && id !== undefined) {
    const spaceId = (await snapshot.names([scope.space])).id(scope.space);
    const resource = await loadResourceIn(snapshot, spaceId, { id, app }, true);
    access = new ReplayAccessSource(snapshot, resource);
  }
  const standings = new Map<string, Standing>();
  const filter = { user, space: scope?.space ?? space };
  for await (const spans of access.scan(filter, instantPeriod(at))) {
    for (const span of spans) standings.set(`${span.user} ${span.space}`, span.value);
  }
  const moment = lastMomentAt(at);
  return { standings, location: app && app.existsAt(moment) && app.locationAt(moment) };
}

function agree(then: Showing, now: Showing, action: string | undefined): boolean {
  return (
    (then.location === undefined || then.location === now.location) &&
    [...then.standings.keys(), ...now.standings.keys()].every((pair) =>
      haveSameDecisions(then.standings.get(pair), now.standings.get(pair), action),
    )
  );
}
