// The parts that several responses share. Types and the OpenAPI document are both derived from the schemas.
import { type Static, type TObject, Type } from '@sinclair/typebox';
import { UNKNOWN_REASONS } from '@whocould/domain';
import {
  describedObject,
  CAVEAT,
  CAVEATS,
  DECISION,
  NULLABLE_TIME,
  JSON_OBJECT,
  NULLABLE_TEXT,
  oneOf,
  nullable,
  POSITION,
  RECORD,
  SPACE,
  TEXT,
  TEXTS,
  TIME,
  USER,
} from './schema-helpers';

export const ACTION = { action: TEXT, label: TEXT, note: NULLABLE_TEXT };
export const DELTA = { gained: TEXTS, lost: TEXTS, uncertain: TEXTS };
export const VERDICT = {
  decision: DECISION,
  missing: Type.Optional(Type.Array(oneOf(UNKNOWN_REASONS))),
};
export const INSTANT_OR_PERIOD = {
  at: Type.Optional(TIME),
  from: Type.Optional(TIME),
  to: Type.Optional(NULLABLE_TIME),
};

export const RESOURCE = {
  resource: Type.Optional(TEXT),
  resourceName: Type.Optional(NULLABLE_TEXT),
  resourceOnRecord: Type.Optional(
    Type.Boolean({ description: 'False if no event names it: only membership counted' }),
  ),
  resourceOwner: Type.Optional(NULLABLE_TEXT),
  sectionAccess: Type.Optional(Type.Boolean()),
  locations: Type.Optional(
    Type.Array(Type.Object({ space: NULLABLE_TEXT, from: NULLABLE_TIME, to: NULLABLE_TIME }), {
      description:
        "For an app: where it was in the time asked about. Null is its owner's personal space",
    }),
  ),
};

/** Only with the `shares` option, on an item that is about what a share gives. */
export const SHARED_RESOURCE = { resource: RESOURCE.resource, resourceName: RESOURCE.resourceName };

export const USAGE_COVERAGE = nullable(
  describedObject('The period that the record of use covers. Nothing is known of use outside it', {
    from: TIME,
    to: TIME,
  }),
);

export const SHARE = Type.Object({
  resource: TEXT,
  resourceName: NULLABLE_TEXT,
  user: NULLABLE_TEXT,
  group: NULLABLE_TEXT,
  name: NULLABLE_TEXT,
  roles: TEXTS,
  from: TIME,
  to: NULLABLE_TIME,
});

export const INTERVAL = Type.Object({ from: TIME, to: NULLABLE_TIME, ...VERDICT });
export const PAIR_DECISION = { ...VERDICT, intervals: Type.Optional(Type.Array(INTERVAL)) };
export const CHECK = {
  ...VERDICT,
  ...USER,
  ...SPACE,
  ...RESOURCE,
  ...ACTION,
  at: TIME,
  position: POSITION,
  ...RECORD,
  ...CAVEATS,
};

export const EVENT_HEADER = {
  position: Type.Integer(),
  source: TEXT,
  id: TEXT,
  type: TEXT,
  time: TIME,
  recordedAt: TIME,
  actor: NULLABLE_TEXT,
  foundBy: Type.Optional(TEXT),
  notBefore: Type.Optional(
    Type.String({ format: 'date-time', description: 'It happened between this and `time`' }),
  ),
};
export const CITED_EVENT = Type.Object({
  ...EVENT_HEADER,
  actorName: NULLABLE_TEXT,
  data: Type.Optional(JSON_OBJECT),
});
export const CITED_EVENTS = Type.Array(CITED_EVENT);

export const ROLE_SOURCE = {
  role: TEXT,
  group: NULLABLE_TEXT,
  groupName: NULLABLE_TEXT,
  chain: Type.Array(
    Type.Object({ group: TEXT, groupName: NULLABLE_TEXT, event: nullable(Type.Integer()) }),
    {
      description:
        "From the user's own group to the one with the role, each with the event that led into it",
    },
  ),
  since: TIME,
  events: CITED_EVENTS,
};

/** What a change means to a person. */
export const CHANGE_MEANING = {
  rolesBefore: Type.Array(TEXT, {
    description: 'The roles in the space and the admin roles that counted',
  }),
  rolesAfter: TEXTS,
  privileged: Type.Boolean({
    description: 'Whether any of those is an admin role or a privileged one',
  }),
  summary: Type.String({ description: 'One sentence for people. Its wording may change' }),
};

export const CHANGE = describedObject('Within [from, to), these actions now have these decisions', {
  cursor: TEXT,
  sequence: Type.Integer({ description: "The change's number in its tenant's feed" }),
  position: POSITION,
  ...USER,
  ...SPACE,
  ...SHARED_RESOURCE,
  from: TIME,
  to: NULLABLE_TIME,
  ...DELTA,
  ...CHANGE_MEANING,
  correction: Type.Boolean({ description: 'Whether it starts before an event already projected' }),
  causes: Type.Array(Type.Object(EVENT_HEADER)),
});

export type UserFields = Static<TObject<typeof USER>>;
export type SpaceFields = Static<TObject<typeof SPACE>>;
export type ActionFields = Static<TObject<typeof ACTION>>;
export type VerdictFields = Static<TObject<typeof VERDICT>>;
export type PairDecisionFields = Static<TObject<typeof PAIR_DECISION>>;
export type Interval = Static<typeof INTERVAL>;
export type EventHeaderFields = Static<TObject<typeof EVENT_HEADER>>;
export type CitedEvent = Static<typeof CITED_EVENT>;
export type RoleSource = Static<TObject<typeof ROLE_SOURCE>>;
export type ChangeMeaning = Static<TObject<typeof CHANGE_MEANING>>;
export type FeedChange = Static<typeof CHANGE>;
export type RecordFields = Static<TObject<typeof RECORD>>;
export type ResourceFields = Static<TObject<typeof RESOURCE>>;
export type ShareItem = Static<typeof SHARE>;
export type Caveat = Static<typeof CAVEAT>;
export type UsageCoverage = Static<typeof USAGE_COVERAGE>;
