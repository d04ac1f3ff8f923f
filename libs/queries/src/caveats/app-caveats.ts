import {
  type App,
  FOREVER,
  intersectPeriods,
  lastMomentAt,
  MIN_TIME,
  type Period,
} from '@whocould/domain';
import { formatReadableTime } from '../responses/formatting';
import type { Caveat } from '../responses/shared-schemas';
import type { ReadSnapshot } from '../snapshot/read-snapshot';
import type { ResourceScope } from '../snapshot/resources';

const SECTION_ACCESS =
  'The app has Section Access, which the ledger cannot see. It may keep some of these people out, or show them only part of the data.';

/** The caveats of a question about an app. */
export async function appCaveats(
  snapshot: ReadSnapshot,
  scope: ResourceScope,
  app: App,
  period: Period,
): Promise<Caveat[]> {
  const messages = [
    ...(await absenceMessages(snapshot, scope, app, period)),
    ...earlyMessages(app, period),
    ...(await usedElsewhereMessages(snapshot, app, period)),
  ];
  return [
    ...messages.map((message): Caveat => ({ kind: 'app-location', message })),
    ...(await foundMoveCaveats(snapshot, app, period)),
    ...(scope.fields.sectionAccess
      ? [{ kind: 'section-access', message: SECTION_ACCESS } as const]
      : []),
  ];
}

async function absenceMessages(
  snapshot: ReadSnapshot,
  { space, followsApp }: ResourceScope,
  app: App,
  period: Period,
): Promise<string[]> {
  const locations = app.locationsWithin(period).map(({ value }) => value);
  if (locations.length === 0) {
    return app.existsAt(lastMomentAt(period.from))
      ? []
      : ['The app did not exist then: it had been deleted, or was not yet created.'];
  }
  if (!followsApp) {
    const asked = (await snapshot.names([space])).id(space);
    return locations.every((each) => each === asked)
      ? []
      : [
          'The app was in another space for all or part of this time, which this answer does not count. Leave out the space to follow the app.',
        ];
  }
  const known = await snapshot.findKeys(
    'space',
    locations.filter((each) => each !== null),
  );
  return locations.every((each) => each !== null && known.has(each))
    ? []
    : [
        'For part of this time the app was in a personal space, or in a space that is not on record. That part is left out, though at least its owner could use it then.',
      ];
}

function earlyMessages(app: App, { from }: Period): string[] {
  const [first] = app.history.register('location').facts;
  const moment = lastMomentAt(from);
  if (!first || app.isLocatedAt(moment) || !app.existsAt(moment)) return [];
  return [
    `The app's space is on record only from ${formatReadableTime(first.time)}. Before then it may have been elsewhere, or not have existed.`,
  ];
}

/** An act that names another space shows a move, at some time between the snapshots around it. */
async function usedElsewhereMessages(
  snapshot: ReadSnapshot,
  app: App,
  period: Period,
): Promise<string[]> {
  const listed = (await snapshot.observations()).flatMap(({ list, time }) =>
    list === null ? time : [],
  );
  const around = {
    from: listed.findLast((time) => time <= period.from) ?? MIN_TIME,
    to: listed.find((time) => time >= period.to) ?? FOREVER,
  };
  for (const stay of app.locationsWithin(around)) {
    if (!intersectPeriods(stay, period)) continue;
    const filter = { upTo: snapshot.position, period: stay, resource: app.id, isPlaced: true };
    const times = (await snapshot.views.uses.findLast(filter))
      .filter(({ space }) => space !== stay.value)
      .map(({ time }) => time);
    if (times.length === 0) continue;
    const last = formatReadableTime(times.reduce((a, b) => Math.max(a, b)));
    return [
      `On ${last} the app was used in another space than the one on record. It may have moved, and this answer does not count that.`,
    ];
  }
  return [];
}

/** A move or a deletion that a snapshot found is dated to that snapshot, but happened earlier. */
async function foundMoveCaveats(
  snapshot: ReadSnapshot,
  app: App,
  period: Period,
): Promise<Caveat[]> {
  const later = app.registers.flatMap(({ facts }) =>
    facts.filter(({ time }) => time > period.from),
  );
  const headers = await snapshot.views.events.at(later.map(({ position }) => position));
  return headers.flatMap(({ time, notBefore }): Caveat[] => {
    if (
      notBefore === null ||
      notBefore >= period.to - 1 ||
      !app.isLocatedAt(lastMomentAt(time - 1))
    )
      return [];
    const message = `The snapshot of ${formatReadableTime(time)} found the app moved, deleted or restored, which is counted from that date. It may have happened at any time after ${formatReadableTime(notBefore)}.`;
    return [{ kind: 'between-lists', message }];
  });
}
