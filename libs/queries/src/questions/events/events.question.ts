import {
  ALL_TIME,
  badParameter,
  countsAt,
  didYouMean,
  type EntityKey,
  formatTime,
  LedgerError,
  nearMatches,
  quoted,
  respelled,
  subjectsOf,
} from '@whocould/domain';
import type { EventCatalog } from '@whocould/events';
import { defineQuestion, inSnapshot, type QuestionContext } from '../../define-question';
import type { Query } from '../../parameters/query';
import { PERIOD_PARAMETERS } from '../../parameters/question-spec';
import { openPeriodFields } from '../../responses/fields';
import { takePage } from '../../responses/paging';
import type { Reading } from '../../snapshot/reading';
import { EVENTS_RESPONSE, type EventsResponse } from './events.response';

export const EVENTS_QUESTION = defineQuestion({
  summary: 'The log, as it was received',
  required: [],
  optional: ['user', 'space', 'type', 'actor', ...PERIOD_PARAMETERS],
  response: EVENTS_RESPONSE,
  answer: inSnapshot(events),
});

async function events(
  reading: Reading,
  query: Query,
  { log, trail, catalog }: QuestionContext,
): Promise<EventsResponse> {
  const { given, period = ALL_TIME, place } = query;
  const { user, space } = await reading.filter(given);
  const filter = {
    after: place?.[0] ?? 0,
    upTo: reading.position,
    period,
    about: user === undefined ? undefined : await withSubjects(reading, user),
    space,
    type: given.type === undefined ? undefined : knownType(catalog, given.type),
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

function knownType(catalog: EventCatalog, given: string): string {
  if (catalog.parser.isForeignType(given)) return given;
  const type = respelled(given);
  if (catalog.types.includes(type)) return type;
  const hint = didYouMean(nearMatches(type, catalog.types));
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
