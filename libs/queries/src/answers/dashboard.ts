import { type Static, type TSchema, type TUnsafe, Type } from '@sinclair/typebox';
import { ROUTE_KINDS } from '@whocould/domain';
import { NAMED_KINDS } from '../reading/not-found';
import {
  about,
  CAVEATS,
  DECISION,
  END,
  MAYBE_TEXT,
  oneOf,
  PAGE,
  POSITION,
  RECORD,
  SPACE,
  TEXT,
  TEXTS,
  TIME,
  USER,
} from './parts';

function byName<T extends TSchema>(value: T): TUnsafe<Record<string, Static<T>>> {
  return Type.Unsafe({ type: 'object', additionalProperties: value });
}

const COUNT = Type.Integer();
const CENSUS = {
  at: TIME,
  people: Type.Integer({ description: 'Who are allowed something in some space' }),
  uncertain: Type.Integer({ description: 'Who are allowed nothing for certain, but may be' }),
  spaces: COUNT,
  licences: byName(
    Type.Integer({ description: 'Active users. The empty name is for those with none on record' }),
  ),
};

const HOLDING = Type.Object({
  ...USER,
  space: MAYBE_TEXT,
  spaceName: MAYBE_TEXT,
  resource: MAYBE_TEXT,
  resourceName: MAYBE_TEXT,
  role: TEXT,
  route: oneOf(ROUTE_KINDS),
  group: MAYBE_TEXT,
  groupName: MAYBE_TEXT,
  via: Type.Array(TEXT, { description: "The groups on the way to `group`, the user's own first" }),
  since: TIME,
  until: END,
  grantedBy: MAYBE_TEXT,
  grantedByName: MAYBE_TEXT,
  addedBy: MAYBE_TEXT,
  event: COUNT,
  status: TEXTS,
  licence: TEXTS,
  spaceType: TEXTS,
  missing: TEXTS,
});
const SPANS = Type.Array(Type.Object({ value: TEXT, name: MAYBE_TEXT, from: TIME, to: END }));

export const DASHBOARD_ANSWERS = {
  summary: about('The tenant at an instant, and the health of its ledger now', {
    ...CENSUS,
    position: POSITION,
    ...RECORD,
    ...CAVEATS,
    recordStart: END,
    policy: TEXT,
    hasLicences: Type.Boolean(),
    findings: Type.Object({ counts: byName(COUNT), position: POSITION }),
    health: Type.Object({ logEnd: COUNT, lag: COUNT, lastRecordedAt: END, quarantined: COUNT }),
  }),
  trends: about('Evenly spaced instants, oldest first', {
    items: Type.Array(Type.Object(CENSUS)),
    ...PAGE,
  }),
  search: about('Matches, in the order of first mention', {
    items: Type.Array(
      Type.Object({
        kind: oneOf(NAMED_KINDS),
        id: TEXT,
        name: MAYBE_TEXT,
        email: MAYBE_TEXT,
      }),
    ),
    ...PAGE,
  }),
  members: about('Each person with a role in the period, and their decisions at its last instant', {
    items: Type.Array(
      Type.Object({
        ...USER,
        holdings: Type.Array(HOLDING),
        statuses: SPANS,
        decisions: byName(DECISION),
      }),
    ),
    ...PAGE,
    ...SPACE,
    spaceType: MAYBE_TEXT,
    at: TIME,
    ...RECORD,
    ...CAVEATS,
    recordStart: END,
  }),
  holdings: about("A user's roles in the period. Groups, licences and statuses are on every page", {
    items: Type.Array(HOLDING),
    ...PAGE,
    ...USER,
    at: TIME,
    ...RECORD,
    ...CAVEATS,
    recordStart: END,
    groups: SPANS,
    licences: SPANS,
    statuses: SPANS,
  }),
};

export type HoldingItem = Static<typeof HOLDING>;
export type NamedSpans = Static<typeof SPANS>;
