// The parts that several responses share. Types and the OpenAPI document are both derived from the schemas.
import { type Static, type TObject, Type } from '@sinclair/typebox';
import { MISSING } from '@whocould/domain';
import {
  about,
  CAVEAT,
  CAVEATS,
  DECISION,
  END,
  JSON_OBJECT,
  MAYBE_TEXT,
  oneOf,
  orNull,
  POSITION,
  RECORD,
  SPACE,
  TEXT,
  TEXTS,
  TIME,
  USER,
} from './schema-parts';

export const ACTION = { action: TEXT, label: TEXT, note: MAYBE_TEXT };
export const DELTA = { gained: TEXTS, lost: TEXTS, uncertain: TEXTS };
export const VERDICT = { decision: DECISION, missing: Type.Optional(Type.Array(oneOf(MISSING))) };
export const INSTANT_OR_PERIOD = {
  at: Type.Optional(TIME),
  from: Type.Optional(TIME),
  to: Type.Optional(END),
};

export const RESOURCE = {
  resource: Type.Optional(TEXT),
  resourceName: Type.Optional(MAYBE_TEXT),
  resourceOnRecord: Type.Optional(
    Type.Boolean({ description: 'False if no share names it: only membership counted' }),
  ),
};

export const SHARE = Type.Object({
  resource: TEXT,
  resourceName: MAYBE_TEXT,
  user: MAYBE_TEXT,
  group: MAYBE_TEXT,
  name: MAYBE_TEXT,
  roles: TEXTS,
  from: TIME,
  to: END,
});

export const INTERVAL = Type.Object({ from: TIME, to: END, ...VERDICT });
export const REACH = { ...VERDICT, intervals: Type.Optional(Type.Array(INTERVAL)) };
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
  actor: MAYBE_TEXT,
  foundBy: Type.Optional(TEXT),
  notBefore: Type.Optional(
    Type.String({ format: 'date-time', description: 'It happened between this and `time`' }),
  ),
};
export const EVENT = Type.Object({
  ...EVENT_HEADER,
  actorName: MAYBE_TEXT,
  data: Type.Optional(JSON_OBJECT),
});
export const EVENTS = Type.Array(EVENT);

export const HOLDING = {
  role: TEXT,
  group: MAYBE_TEXT,
  groupName: MAYBE_TEXT,
  chain: Type.Array(
    Type.Object({ group: TEXT, groupName: MAYBE_TEXT, event: orNull(Type.Integer()) }),
    {
      description:
        "From the user's own group to the one with the role, each with the event that led into it",
    },
  ),
  since: TIME,
  events: EVENTS,
};

export const CHANGE = about('Within [from, to), these actions now have these decisions', {
  cursor: TEXT,
  sequence: Type.Integer({ description: "The change's number in its tenant's feed" }),
  position: POSITION,
  ...USER,
  ...SPACE,
  from: TIME,
  to: END,
  ...DELTA,
  correction: Type.Boolean({ description: 'Whether it starts before an event already projected' }),
  causes: Type.Array(Type.Object(EVENT_HEADER)),
});

export type UserFields = Static<TObject<typeof USER>>;
export type SpaceFields = Static<TObject<typeof SPACE>>;
export type ActionFields = Static<TObject<typeof ACTION>>;
export type VerdictFields = Static<TObject<typeof VERDICT>>;
export type ReachFields = Static<TObject<typeof REACH>>;
export type Interval = Static<typeof INTERVAL>;
export type EventHeaderFields = Static<TObject<typeof EVENT_HEADER>>;
export type CitedEvent = Static<typeof EVENT>;
export type Holding = Static<TObject<typeof HOLDING>>;
export type FeedChange = Static<typeof CHANGE>;
export type RecordFields = Static<TObject<typeof RECORD>>;
export type ResourceFields = Static<TObject<typeof RESOURCE>>;
export type ShareItem = Static<typeof SHARE>;
export type Caveat = Static<typeof CAVEAT>;
