import {
  ALL_TIME,
  badParameter,
  countsAt,
  didYouMean,
  type EntityKey,
  EVENT_TYPES,
  formatTime,
  isQlikType,
  LedgerError,
  nearMatches,
  quoted,
  respelled,
  subjectsOf,
} from '@whocould/domain';
import type { Store } from '@whocould/storage';
import type { Answer } from '../answers';
import type { Query } from '../asking/query';
import type { Reading } from '../reading/reading';
import { openPeriodFields } from './fields';
import { takePage } from './paging';

export async function events(
  reading: Reading,
  query: Query<'events'>,
  { log, trail }: Pick<Store, 'log' | 'trail'>,
): Promise<Answer<'events'>> {
  const { given, period = ALL_TIME, place } = query;
  const { user, space } = await reading.filter(given);
  const filter = {
    after: place?.[0] ?? 0,
    upTo: reading.position,
    period,
    about: user === undefined ? undefined : await withSubjects(reading, user),
    space,
    type: given.type === undefined ? undefined : knownType(given.type),
    actor: given.actor,
  };
  const found = await reading.views.events.search(filter, query.limit + 1);
  if (found.length === 0 && given.actor !== undefined)
    await assertActorOrUser(reading, given.actor);
  const page = await takePage(
    query,
    reading.position,
    [found],
    (each) => each,
    (each) => [each],
  );
  const senders = await trail.sendersOf(reading.tenant, page.items);
  const retractions = new Map(
    (await reading.views.events.at(page.items))
      .filter((header) => !countsAt(header, reading.position))
      .map(({ position, retractedAt }) => [position, retractedAt]),
  );
  return {
    items: (await log.pick(reading.tenant, page.items)).map(
      ({ position, recordedAt, event }, index) => ({
        position,
        recordedAt: formatTime(recordedAt),
        sentBy: senders[index] ?? null,
        retractedBy: retractions.get(position) ?? null,
        event: JSON.parse(event) as object,
      }),
    ),
    next: page.next,
    position: reading.position,
    ...openPeriodFields(period),
  };
}

/** Licence events may name the user only by a subject. */
async function withSubjects(reading: Reading, user: EntityKey): Promise<EntityKey[]> {
  const history = reading.history();
  await history.people([user]);
  return [user, ...subjectsOf(history, history.dossier(user))];
}

function knownType(given: string): string {
  if (isQlikType(given)) return given;
  const type = respelled(given);
  if (EVENT_TYPES.includes(type)) return type;
  const hint = didYouMean(nearMatches(type, EVENT_TYPES));
  throw badParameter('type', `is ${quoted(given)}, which is not an event type.${hint}`);
}

/** A slip in the name must not read as "did nothing". */
async function assertActorOrUser(reading: Reading, actor: string): Promise<void> {
  if ((await reading.findKeys('user', [actor])).size > 0) return;
  const actors = await reading.views.events.actors();
  if (actors.includes(actor)) return;
  const suggestions = nearMatches(actor, actors);
  throw new LedgerError(
    'unknown-user',
    `No event names the actor ${quoted(actor)}.${didYouMean(suggestions)}`,
    { suggestions },
  );
}
