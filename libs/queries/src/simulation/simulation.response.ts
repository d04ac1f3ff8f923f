import { type Static, Type } from '@sinclair/typebox';
import {
  describedObject,
  CAVEATS,
  NULLABLE_TIME,
  nullable,
  PAGE,
  POSITION,
  SPACE,
  TEXTS,
  TIME,
  USER,
} from '../responses/schema-helpers';
import { DELTA, SHARED_RESOURCE } from '../responses/shared-schemas';

export const SIMULATION_RESPONSE = describedObject(
  'Who would gain and lose what, by user, space and time',
  {
    items: Type.Array(
      Type.Object({
        ...USER,
        ...SPACE,
        ...SHARED_RESOURCE,
        from: TIME,
        to: NULLABLE_TIME,
        ...DELTA,
      }),
    ),
    ...PAGE,
    ...CAVEATS,
  },
);

export type SimulationResponse = Static<typeof SIMULATION_RESPONSE>;

export const RETRACTION_RESPONSE = describedObject(
  'What was taken back, and who gains and loses what by that',
  {
    import: nullable(Type.Integer()),
    dryRun: Type.Boolean(),
    retracted: Type.Integer({ description: 'How many events no longer count' }),
    types: Type.Unsafe<Record<string, number>>({
      type: 'object',
      additionalProperties: { type: 'integer' },
    }),
    items: SIMULATION_RESPONSE.properties.items,
    hasMore: Type.Boolean({ description: 'Whether there are more changes than `limit`' }),
    notes: TEXTS,
    heldBack: Type.Integer({ description: 'Removals that a later list now needs confirmed' }),
    earlier: Type.Integer({ description: 'The end of the log before' }),
    position: POSITION,
  },
);

export type RetractionResponse = Static<typeof RETRACTION_RESPONSE>;
