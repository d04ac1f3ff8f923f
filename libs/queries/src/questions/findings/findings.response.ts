import { type Static, Type } from '@sinclair/typebox';
import {
  describedObject,
  oneOf,
  PAGE,
  TEXT,
  TIME,
  COUNT,
  nullable,
} from '../../responses/schema-helpers';
import { FINDING_KINDS } from './finding-kinds';
import { USAGE_COVERAGE } from '../../responses/shared-schemas';

const FINDING = Type.Object({
  kind: oneOf(FINDING_KINDS),
  message: TEXT,
  user: Type.Optional(TEXT),
  space: Type.Optional(TEXT),
  subject: Type.Optional(TEXT),
  time: Type.Optional(TIME),
  positions: Type.Optional(Type.Array(Type.Integer(), { description: 'The events concerned' })),
});

export type Finding = Static<typeof FINDING>;

export const FINDINGS_RESPONSE = describedObject('Findings, by kind', {
  items: Type.Array(FINDING),
  counts: Type.Unsafe<Partial<Record<string, number>>>({
    type: 'object',
    additionalProperties: { type: 'integer' },
  }),
  usage: nullable(
    describedObject('How the latest recorded acts compare with the ledger', {
      checked: COUNT,
      agree: COUNT,
      cached: Type.Integer({ description: 'Denied, but soon enough after access ended' }),
      undecided: COUNT,
      denied: COUNT,
      coverage: USAGE_COVERAGE,
    }),
  ),
  notes: Type.Array(TEXT, { description: 'What is worth knowing, but is no fault in the data' }),
  ...PAGE,
  at: TIME,
});

export type FindingsResponse = Static<typeof FINDINGS_RESPONSE>;
