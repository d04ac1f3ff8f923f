// The shape of every answer, once: the types are derived from it, and so is the OpenAPI document.
import { type Static, type TObject, Type } from '@sinclair/typebox';
import { LACKS, MISSING, ROUTE_KINDS } from '@whocould/domain';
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
  PAGE,
  POSITION,
  RECORD,
  SPACE,
  TEXT,
  TEXTS,
  TIME,
  USER,
} from './parts';
import { DASHBOARD_ANSWERS } from './dashboard';
import { FINDING_KINDS } from './finding-kinds';

const ACTION = { action: TEXT, label: TEXT, note: MAYBE_TEXT };
const DELTA = { gained: TEXTS, lost: TEXTS, uncertain: TEXTS };
const VERDICT = { decision: DECISION, missing: Type.Optional(Type.Array(oneOf(MISSING))) };
const INSTANT_OR_PERIOD = {
  at: Type.Optional(TIME),
  from: Type.Optional(TIME),
  to: Type.Optional(END),
};

const RESOURCE = {
  resource: Type.Optional(TEXT),
  resourceName: Type.Optional(MAYBE_TEXT),
  resourceOnRecord: Type.Optional(
    Type.Boolean({ description: 'False if no share names it: only membership counted' }),
  ),
};
const SHARE = Type.Object({
  resource: TEXT,
  resourceName: MAYBE_TEXT,
  user: MAYBE_TEXT,
  group: MAYBE_TEXT,
  name: MAYBE_TEXT,
  roles: TEXTS,
  from: TIME,
  to: END,
});
const FINDING = Type.Object({
  kind: oneOf(FINDING_KINDS),
  message: TEXT,
  user: Type.Optional(TEXT),
  space: Type.Optional(TEXT),
  subject: Type.Optional(TEXT),
  time: Type.Optional(TIME),
  positions: Type.Optional(Type.Array(Type.Integer(), { description: 'The events concerned' })),
});

const INTERVAL = Type.Object({ from: TIME, to: END, ...VERDICT });
const REACH = { ...VERDICT, intervals: Type.Optional(Type.Array(INTERVAL)) };
const CHECK = {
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

const EVENT_HEADER = {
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
const EVENT = Type.Object({
  ...EVENT_HEADER,
  actorName: MAYBE_TEXT,
  data: Type.Optional(JSON_OBJECT),
});
const EVENTS = Type.Array(EVENT);

const HOLDING = {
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

const WHY = about('The decision, with everything that went into it', {
  ...CHECK,
  summary: Type.Array(TEXT, { description: 'The rest of this answer, in plain sentences' }),
  routes: Type.Array(
    Type.Object({
      kind: oneOf(ROUTE_KINDS),
      ...HOLDING,
      roleLabel: MAYBE_TEXT,
      includes: Type.Array(TEXT, { description: 'The other roles that it carries' }),
      permits: Type.Boolean(),
    }),
  ),
  licence: Type.Object({
    name: MAYBE_TEXT,
    source: oneOf(['assigned', 'revoked', 'default', 'not-on-record', 'not-needed']),
    table: MAYBE_TEXT,
    events: EVENTS,
  }),
  policy: Type.Object({
    name: TEXT,
    rules: Type.Array(Type.Object({ table: TEXT, allow: TEXTS, unknown: TEXTS, implied: TEXTS })),
    implied: Type.Array(TEXT, {
      description: 'Roles whose deciding cell is inferred, not printed',
    }),
    events: EVENTS,
  }),
  requires: Type.Object({
    any: TEXTS,
    metBy: Type.Array(Type.Object(HOLDING)),
    metDirectlyBy: EVENTS,
  }),
  userState: Type.Object({
    status: oneOf(['active', 'disabled', 'deleted', 'not-on-record']),
    events: EVENTS,
  }),
  spaceState: Type.Object({
    status: oneOf(['live', 'deleted', 'not-on-record']),
    type: MAYBE_TEXT,
    events: EVENTS,
  }),
  lacking: Type.Array(oneOf(LACKS)),
  endedBy: orNull(EVENT),
  expiredAt: Type.Union([TIME, Type.Null()], {
    description: 'Where `endedBy` is a grant that ran out: when',
  }),
  retracted: Type.Array(Type.Object({ event: Type.Integer(), retractedBy: Type.Integer() }), {
    description:
      'The last 20 events about them that would count by now, had they not been retracted',
  }),
  decisionBefore: orNull(DECISION),
  foundLater: Type.Array(EVENT, {
    description: 'Changes found by a snapshot that may already have happened',
  }),
});

const CHANGE = about('Within [from, to), these actions now have these decisions', {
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

export const ANSWERS = {
  check: about('The decision', CHECK),
  why: WHY,
  what: about('The actions that were not denied', {
    allow: TEXTS,
    unknown: TEXTS,
    actions: Type.Array(Type.Object({ ...ACTION, ...VERDICT })),
    ...USER,
    ...SPACE,
    at: TIME,
    position: POSITION,
    ...RECORD,
    ...CAVEATS,
  }),
  who: about('All who were not denied', {
    items: Type.Array(Type.Object({ ...USER, ...REACH })),
    ...PAGE,
    ...SPACE,
    ...ACTION,
    ...INSTANT_OR_PERIOD,
    shares: Type.Array(SHARE, { description: 'The shares in force in the space, on every page' }),
    ...RESOURCE,
    ...RECORD,
    ...CAVEATS,
  }),
  where: about('The spaces in which the user was not denied', {
    items: Type.Array(Type.Object({ ...SPACE, ...REACH })),
    ...PAGE,
    ...USER,
    ...ACTION,
    ...INSTANT_OR_PERIOD,
    ...RECORD,
    ...CAVEATS,
  }),
  when: about('The longest unbroken intervals that are not deny, oldest first', {
    items: Type.Array(INTERVAL),
    ...PAGE,
    ...USER,
    ...SPACE,
    ...ACTION,
    from: END,
    to: END,
    ...RESOURCE,
    ...RECORD,
    ...CAVEATS,
  }),
  diff: about('The pairs whose decisions differ', {
    items: Type.Array(Type.Object({ ...USER, ...SPACE, ...DELTA })),
    ...PAGE,
    from: TIME,
    to: TIME,
    ...RECORD,
    ...CAVEATS,
  }),
  changes: about('Changes in feed order', {
    items: Type.Array(CHANGE),
    ...PAGE,
    cursor: Type.String({ description: 'Where to resume once this page has been handled' }),
  }),
  access: about('Intervals with an action that is not denied, by user, space and time', {
    items: Type.Array(
      Type.Object({ ...USER, ...SPACE, from: TIME, to: END, allow: TEXTS, unknown: TEXTS }),
    ),
    ...PAGE,
    at: TIME,
    cursor: Type.String({ description: 'The place in the feed that matches this listing' }),
  }),
  events: about('Entries in log order', {
    items: Type.Array(
      Type.Object({
        position: Type.Integer(),
        recordedAt: TIME,
        sentBy: MAYBE_TEXT,
        retractedBy: Type.Union([Type.Integer(), Type.Null()], {
          description: 'The position of its retraction',
        }),
        event: JSON_OBJECT,
      }),
    ),
    ...PAGE,
    from: END,
    to: END,
  }),
  imports: about('Imports, oldest first', {
    items: Type.Array(
      Type.Object({
        id: Type.Integer(),
        time: TIME,
        sender: MAYBE_TEXT,
        files: TEXTS,
        list: MAYBE_TEXT,
        asOf: END,
        accepted: Type.Integer(),
        duplicates: Type.Integer(),
        first: orNull(Type.Integer()),
        last: orNull(Type.Integer()),
        retracted: Type.Boolean(),
      }),
    ),
    ...PAGE,
  }),
  findings: about('Findings, by kind', {
    items: Type.Array(FINDING),
    counts: Type.Unsafe<Partial<Record<string, number>>>({
      type: 'object',
      additionalProperties: { type: 'integer' },
    }),
    ...PAGE,
    at: TIME,
  }),
  resolve: about('The one match', {
    id: TEXT,
    name: MAYBE_TEXT,
    email: MAYBE_TEXT,
    others: Type.Array(Type.Object({ id: TEXT, name: MAYBE_TEXT }), {
      description: 'Where an id matched: those who have had it as a name or email',
    }),
    position: POSITION,
  }),
  ...DASHBOARD_ANSWERS,
  recent: about('Changes, the latest learned first', { items: Type.Array(CHANGE), ...PAGE }),
  actions: about('Actions in the order of the policy', {
    policy: TEXT,
    items: Type.Array(Type.Object({ ...ACTION, spaceTypes: TEXTS, requiresAny: TEXTS })),
    ...PAGE,
    at: TIME,
  }),
  policy: about('The definition, in the form that `policy.adopted` takes', {
    policy: JSON_OBJECT,
    editions: TEXTS,
    adoptions: Type.Array(Type.Object({ policy: TEXT, from: TIME, position: Type.Integer() })),
    at: TIME,
    position: POSITION,
  }),
  'policy/table': about('One row for each action, with one cell for each role', {
    policy: TEXT,
    spaceType: TEXT,
    table: TEXT,
    roles: TEXTS,
    rows: Type.Array(
      Type.Object({
        action: TEXT,
        label: TEXT,
        cells: Type.Array(oneOf(['allow', 'deny', 'unknown', 'with'])),
        combinations: TEXTS,
        implied: TEXTS,
      }),
    ),
    position: POSITION,
  }),
  'policy/compare': about('The cells that differ', {
    policy: TEXT,
    other: TEXT,
    cells: Type.Array(
      Type.Object({
        spaceType: TEXT,
        table: TEXT,
        action: TEXT,
        label: TEXT,
        role: TEXT,
        before: DECISION,
        after: DECISION,
      }),
    ),
    position: POSITION,
  }),
};

export const SIMULATION = about('Who would gain and lose what, by user, space and time', {
  items: Type.Array(Type.Object({ ...USER, ...SPACE, from: TIME, to: END, ...DELTA })),
  ...PAGE,
  ...CAVEATS,
});
export type Simulation = Static<typeof SIMULATION>;

export const RETRACTED = about('What was taken back, and who gains and loses what by that', {
  import: orNull(Type.Integer()),
  dryRun: Type.Boolean(),
  retracted: Type.Integer({ description: 'How many events no longer count' }),
  types: Type.Unsafe<Record<string, number>>({
    type: 'object',
    additionalProperties: { type: 'integer' },
  }),
  items: SIMULATION.properties.items,
  hasMore: Type.Boolean({ description: 'Whether there are more changes than `limit`' }),
  notes: TEXTS,
  heldBack: Type.Integer({ description: 'Removals that a later list now needs confirmed' }),
  earlier: Type.Integer({ description: 'The end of the log before' }),
  position: POSITION,
});
export type Retracted = Static<typeof RETRACTED>;

export const BATCH_ANSWER = about('One answer for each check, in their order', {
  items: Type.Array(ANSWERS.check),
  position: POSITION,
});

export type Answer<Name extends keyof typeof ANSWERS> = Static<(typeof ANSWERS)[Name]>;
export type BatchAnswer = Static<typeof BATCH_ANSWER>;
export type UserFields = Static<TObject<typeof USER>>;
export type SpaceFields = Static<TObject<typeof SPACE>>;
export type ActionFields = Static<TObject<typeof ACTION>>;
export type VerdictFields = Static<TObject<typeof VERDICT>>;
export type ReachFields = Static<TObject<typeof REACH>>;
export type Interval = Static<typeof INTERVAL>;
export type EventHeaderFields = Static<TObject<typeof EVENT_HEADER>>;
export type CitedEvent = Static<typeof EVENT>;
export type Holding = Static<TObject<typeof HOLDING>>;
export type Change = Static<typeof CHANGE>;
export type RecordFields = Static<TObject<typeof RECORD>>;
export type ResourceFields = Static<TObject<typeof RESOURCE>>;
export type ShareItem = Static<typeof SHARE>;
export type Caveat = Static<typeof CAVEAT>;
export type Finding = Static<typeof FINDING>;
