import {
  type ActionDelta,
  ascending,
  diffStandings,
  distinct,
  ensureDefined,
  findCauses,
  formatCount,
  Pair,
  type ValidTime,
  valueAt,
} from '@whocould/domain';
import { type CauseSources, loadCauseDescriber } from '../../feed/cause-describer';
import { toChangeMeaning } from '../../feed/change-meaning';
import { formatReadableTime } from '../../responses/formatting';
import type { ChangeMeaning } from '../../responses/shared-schemas';
import type { PairAccess } from '../../snapshot/access-source';
import type { ReadSnapshot } from '../../snapshot/read-snapshot';

export interface PairDifference extends PairAccess {
  readonly delta: ActionDelta;
}

/** Gives each difference its roles before and after, and the cause of the last change that led to it. */
export async function explainDifferences(
  snapshot: ReadSnapshot,
  sources: CauseSources,
  differences: readonly PairDifference[],
  { from, to, action }: { from: ValidTime; to: ValidTime; action: string | undefined },
): Promise<Map<PairDifference, ChangeMeaning>> {
  const history = snapshot.history();
  const users = distinct(differences.map(({ user }) => user));
  const spaces = distinct(differences.map(({ space }) => space));
  const people = new Map((await history.loadPeople(users)).map((person) => [person.key, person]));
  await history.loadSpaces(spaces);
  const names = await snapshot.names([...users, ...spaces]);

  const found = differences.map((difference) => {
    const { user, space, spans } = difference;
    const times = distinct(spans.flatMap((span) => [span.from, span.to]))
      .filter((time) => time > from && time <= to)
      .filter((time) => diffStandings(valueAt(spans, time - 1), valueAt(spans, time), action))
      .sort(ascending);
    const last = times.at(-1) ?? to;
    const pair = new Pair(ensureDefined(people.get(user), 'a person'), space);
    return { difference, last, earlier: times.length - 1, positions: findCauses(pair, last, 0) };
  });
  const headers = await snapshot.views.events.at(
    distinct(found.flatMap(({ positions }) => positions)),
  );
  const events = new Map(headers.map((header) => [header.position, header]));
  const changes = found.map(({ positions, last, ...rest }) => ({
    ...rest,
    user: names.id(rest.difference.user),
    space: names.id(rest.difference.space),
    from: last,
    position: snapshot.position,
    causes: positions.map((position) =>
      ensureDefined(events.get(position), 'the cause of a change'),
    ),
  }));
  const describer = await loadCauseDescriber(snapshot, sources, changes);
  return new Map(
    changes.map((change) => {
      const { difference, earlier } = change;
      const { spans, delta } = difference;
      const others = earlier > 0 ? `, after ${formatCount(earlier, 'earlier change')}` : '';
      const meaning = toChangeMeaning(
        { before: valueAt(spans, from), after: valueAt(spans, to), delta },
        names.label(difference.space, to) ?? change.space,
        `${describer.reasonFor(change)} on ${formatReadableTime(change.from)}${others}`,
      );
      return [difference, meaning];
    }),
  );
}
