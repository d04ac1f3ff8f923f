import { type Static, Type } from '@sinclair/typebox';
import { DENY_REASONS, GRANT_PATH_KINDS } from '@whocould/domain';
import {
  describedObject,
  DECISION,
  NULLABLE_TEXT,
  oneOf,
  nullable,
  TEXT,
  TEXTS,
  TIME,
} from '../../responses/schema-helpers';
import {
  CHECK,
  CITED_EVENT,
  CITED_EVENTS,
  ROLE_SOURCE,
  USAGE_COVERAGE,
} from '../../responses/shared-schemas';

export const WHY_RESPONSE = describedObject('The decision, with everything that went into it', {
  ...CHECK,
  summary: Type.Array(TEXT, { description: 'The rest of this answer, in plain sentences' }),
  routes: Type.Array(
    Type.Object({
      kind: oneOf(GRANT_PATH_KINDS),
      ...ROLE_SOURCE,
      roleLabel: NULLABLE_TEXT,
      includes: Type.Array(TEXT, { description: 'The other roles that it carries' }),
      permits: Type.Boolean(),
    }),
  ),
  licence: Type.Object({
    name: NULLABLE_TEXT,
    source: oneOf(['assigned', 'revoked', 'default', 'not-on-record', 'not-needed']),
    table: NULLABLE_TEXT,
    events: CITED_EVENTS,
  }),
  policy: Type.Object({
    name: TEXT,
    rules: Type.Array(Type.Object({ table: TEXT, allow: TEXTS, unknown: TEXTS, implied: TEXTS })),
    implied: Type.Array(TEXT, {
      description: 'Roles whose deciding cell is inferred, not printed',
    }),
    events: CITED_EVENTS,
  }),
  requires: Type.Object({
    any: TEXTS,
    expected: Type.Array(TEXT, { description: 'One of these is probably needed too' }),
    metBy: Type.Array(Type.Object(ROLE_SOURCE)),
    metDirectlyBy: CITED_EVENTS,
  }),
  userState: Type.Object({
    status: oneOf(['active', 'disabled', 'deleted', 'not-on-record']),
    events: CITED_EVENTS,
  }),
  spaceState: Type.Object({
    status: oneOf(['live', 'deleted', 'not-on-record']),
    type: NULLABLE_TEXT,
    events: CITED_EVENTS,
  }),
  lacking: Type.Array(oneOf(DENY_REASONS)),
  endedBy: nullable(CITED_EVENT),
  expiredAt: Type.Union([TIME, Type.Null()], {
    description: 'Where `endedBy` is a grant that ran out: when',
  }),
  retracted: Type.Array(Type.Object({ event: Type.Integer(), retractedBy: Type.Integer() }), {
    description:
      'The last 20 events about them that would count by now, had they not been retracted',
  }),
  lastUsed: Type.Union([TIME, Type.Null()], {
    description:
      'The last recorded time up to `at` at which they did this here. Null is not "never"',
  }),
  usageCoverage: USAGE_COVERAGE,
  decisionBefore: nullable(DECISION),
  foundLater: Type.Array(CITED_EVENT, {
    description: 'Changes found by a snapshot that may already have happened',
  }),
});

export type WhyResponse = Static<typeof WHY_RESPONSE>;
