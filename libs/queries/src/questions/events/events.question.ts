import {
  ALL_TIME,
  ascending,
  invalidParameterError,
  isEffectiveAt,
  didYouMean,
  type EntityKey,
  formatTime,
  LedgerError,
  findSimilarNames,
  quote,
  normalizeSpelling,
  findAllSubjects,
} from '@whocould/domain';
import type { EventCatalog } from '@whocould/events';
import { defineQuestion, withSnapshot, type QuestionContext } from '../../define-question';
import { type ParsedQuery, parseSwitch } from '../../parameters/query';
import { PERIOD_PARAMETERS } from '../../parameters/question-spec';
import { openPeriodFields } from '../../responses/fields';
import { takePage } from '../../responses/paging';
import type { ReadSnapshot } from '../../snapshot/read-snapshot';
import { EVENTS_RESPONSE, type EventsResponse } from './events.response';
import { explainEvents } from './explain-events';

export const EVENTS_QUESTION = defineQuestion({
  summary: 'List the events in the log, as they were received',
  required: [],
  optional: ['user', 'space', 'type', 'actor', 'newestFirst', 'explain', ...PERIOD_PARAMETERS],
  response: EVENTS_RESPONSE,
  answer: withSnapshot(answerEvents),
});

async function answerEvents(
  snapshot: ReadSnapshot,
  query: ParsedQuery,
  { log, trail, catalog }: QuestionContext,
): Promise<EventsResponse> {
  const { params, period = ALL_TIME, lastKey } = query;
  const { user, space } = await snapshot.filter(params);
  const newestFirst = parseSwitch(params, 'newestFirst');
  const [last] = lastKey ?? [];
  const filter = {
    after: newestFirst ? 0 : (last ?? 0),
    upTo: newestFirst && last !== undefined ? last - 1 : snapshot.position,
    newestFirst,
    period,
    about: user === undefined ? undefined : await findUserAndSubjectKeys(snapshot, user),
    space,
    type: params.type === undefined ? undefined : parseEventType(catalog, params.type),
    actor: params.actor,
  };
  const found = await snapshot.views.events.search(filter, query.limit + 1);
  if (found.length === 0 && params.actor !== undefined)
    await assertActorOrUser(snapshot, params.actor);
  const page = await takePage(
    query,
    snapshot.position,
    [found],
    (each) => each,
    (each) => [each],
  );
  const positions = page.items.toSorted(ascending);
  const senders = await trail.findSenders(snapshot.tenant, positions);
  const retractions = new Map(
    (await snapshot.views.events.at(page.items))
      .filter((header) => !isEffectiveAt(header, snapshot.position))
      .map(({ position, retractedAt }) => [position, retractedAt]),
  );
  const items = (await log.pick(snapshot.tenant, positions)).map(
    ({ position, recordedAt, event }, index) => ({
      position,
      recordedAt: formatTime(recordedAt),
      sentBy: senders[index] ?? null,
      retractedBy: retractions.get(position) ?? null,
      event: JSON.parse(event) as object,
    }),
  );
  if (newestFirst) items.reverse();
  return {
    items: parseSwitch(params, 'explain')
      ? await explainEvents(snapshot, catalog.parser, items)
      : items,
    next: page.next,
    position: snapshot.position,
    ...openPeriodFields(period),
  };
}

/** Licence events may name the user only by a subject. */
async function findUserAndSubjectKeys(
  snapshot: ReadSnapshot,
  user: EntityKey,
): Promise<EntityKey[]> {
  const history = snapshot.history();
  await history.loadPeople([user]);
  return [user, ...findAllSubjects(history, history.entityHistory(user))];
}

function parseEventType(catalog: EventCatalog, text: string): string {
  if (catalog.parser.isExternalType(text)) return text;
  const type = normalizeSpelling(text);
  if (catalog.types.includes(type)) return type;
  const hint = didYouMean(findSimilarNames(type, catalog.types));
  throw invalidParameterError('type', `is ${quote(text)}, which is not an event type.${hint}`);
}

/** Rejects an unknown actor, since an empty result for a typo would look like "did nothing". */
async function assertActorOrUser(snapshot: ReadSnapshot, actor: string): Promise<void> {
  if ((await snapshot.findKeys('user', [actor])).size > 0) return;
  const actors = await snapshot.views.events.listActors();
  if (actors.includes(actor)) return;
  const suggestions = findSimilarNames(actor, actors);
  throw new LedgerError(
    'unknown-user',
    `No event names the actor ${quote(actor)}.${didYouMean(suggestions)}`,
    { suggestions },
  );
}
