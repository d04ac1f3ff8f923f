import { type Static, Type } from '@sinclair/typebox';

const counts = (description: string): ReturnType<typeof Type.Unsafe<Record<string, number>>> =>
  Type.Unsafe({ type: 'object', additionalProperties: Type.Integer(), description });

const PLACE = Type.Object({
  text: Type.String(),
  field: Type.String(),
  where: Type.String({ description: 'The first entry or quarantined message that has it' }),
  count: Type.Integer(),
});

export const ERASURE_RESPONSE = Type.Object(
  {
    dryRun: Type.Boolean(),
    user: Type.String({ description: 'The id by which to ask about them from now on' }),
    isUser: Type.Boolean({ description: 'False for an id that only ever was the actor of events' }),
    pseudonym: Type.String({ description: 'What stands for their text. A dry run shows zeros' }),
    erasure: Type.Union([Type.Integer(), Type.Null()], {
      description: 'The position of the entry that records it. Null for a dry run',
    }),
    texts: Type.Array(Type.String(), {
      description: 'The ids, names, emails and subjects that go',
    }),
    redacted: Type.Integer({ description: 'How many entries of the log change' }),
    types: counts('The redacted entries by type'),
    records: counts('For each table beside the log, how many rows change'),
    within: Type.Array(PLACE, {
      description: 'Longer texts that change, since they mention the person',
    }),
    remaining: Type.Array(PLACE, {
      description: 'Texts that stay, since they name someone or something else',
    }),
    notes: Type.Array(Type.String()),
    position: Type.Integer(),
  },
  {
    description:
      'What an erasure removed, or would remove. The ledger keeps no copy of this answer',
  },
);

export type ErasureResponse = Static<typeof ERASURE_RESPONSE>;
export type TextPlace = Static<typeof PLACE>;
