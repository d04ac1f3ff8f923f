import { type Static, Type } from '@sinclair/typebox';
import { LACKS, ROUTE_KINDS } from '@whocould/domain';
import {
  about,
  DECISION,
  MAYBE_TEXT,
  oneOf,
  orNull,
  TEXT,
  TEXTS,
  TIME,
} from '../../responses/schema-parts';
import { CHECK, EVENT, EVENTS, HOLDING } from '../../responses/shared-schemas';

export const WHY_RESPONSE = about('The decision, with everything that went into it', {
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

export type WhyResponse = Static<typeof WHY_RESPONSE>;
