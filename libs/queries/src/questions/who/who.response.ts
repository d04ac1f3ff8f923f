import { type Static, Type } from '@sinclair/typebox';
import {
  describedObject,
  CAVEATS,
  PAGE,
  RECORD,
  SPACE,
  USER,
} from '../../responses/schema-helpers';
import {
  ACTION,
  INSTANT_OR_PERIOD,
  PAIR_DECISION,
  RESOURCE,
  SHARE,
} from '../../responses/shared-schemas';

export const WHO_RESPONSE = describedObject('All who were not denied', {
  items: Type.Array(Type.Object({ ...USER, ...PAIR_DECISION })),
  ...PAGE,
  ...SPACE,
  ...ACTION,
  ...INSTANT_OR_PERIOD,
  shares: Type.Array(SHARE, { description: 'The shares in force in the space, on every page' }),
  ...RESOURCE,
  ...RECORD,
  ...CAVEATS,
});

export type WhoResponse = Static<typeof WHO_RESPONSE>;
