import { appRef, type FactDraft, HELD } from '@whocould/domain';
import {
  BOOLEAN,
  ID,
  Optional,
  orNull,
  refusingNull,
  Required,
  TEXT,
  USER_ID,
} from '@whocould/validation';
import { defineEvent } from '../event-family';
import { factsOrMention, labelsFor } from '../fact-helpers';

class AppData {
  /** The id that shares and questions give as `resource`. */
  @Required(ID) app!: string;
}

class AppDetails extends AppData {
  /** Null for its owner's personal space. */
  @Optional(orNull(ID)) space?: string | null;
  @Optional(refusingNull(USER_ID)) owner?: string;
  @Optional(TEXT) name?: string;
  @Optional(BOOLEAN) sectionAccess?: boolean;
}

export const APP_EVENTS = {
  'app.created': defineEvent({
    shape: AppDetails,
    facts: (data) => [{ entity: appRef(data.app), attribute: 'created' }, ...detailFacts(data)],
    labels: (data) => labelsFor(appRef(data.app), data),
    describe: () => 'the app was created',
  }),
  'app.updated': defineEvent({
    shape: AppDetails,
    facts: (data) => factsOrMention(appRef(data.app), detailFacts(data)),
    labels: (data) => labelsFor(appRef(data.app), data),
    describe: () => 'the app was updated',
  }),
  'app.deleted': defineEvent({
    shape: AppData,
    facts: ({ app }) => [{ entity: appRef(app), attribute: 'deleted' }],
    describe: () => 'the app was deleted',
  }),
};

/** The space and the owner are values, not targets, so that an app puts neither on record. */
function detailFacts({ app, space, owner, sectionAccess }: AppDetails): FactDraft[] {
  const entity = appRef(app);
  const facts: FactDraft[] = [];
  if (space !== undefined) facts.push({ entity, attribute: 'location', value: space });
  if (owner !== undefined) facts.push({ entity, attribute: 'app-owner', value: owner });
  if (sectionAccess !== undefined)
    facts.push({ entity, attribute: 'section-access', value: sectionAccess ? HELD : null });
  return facts;
}
