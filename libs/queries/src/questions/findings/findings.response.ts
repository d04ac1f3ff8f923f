import { type Static, Type } from '@sinclair/typebox';
import { describedObject, oneOf, PAGE, TEXT, TIME } from '../../responses/schema-helpers';
import { FINDING_KINDS } from './finding-kinds';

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
  ...PAGE,
  at: TIME,
});

export type FindingsResponse = Static<typeof FINDINGS_RESPONSE>;
