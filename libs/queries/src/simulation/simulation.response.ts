import { type Static, Type } from '@sinclair/typebox';
import {
  about,
  CAVEATS,
  END,
  orNull,
  PAGE,
  POSITION,
  SPACE,
  TEXTS,
  TIME,
  USER,
} from '../responses/schema-parts';
import { DELTA } from '../responses/shared-schemas';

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
