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
  SHARED_RESOURCE,
} from '../../responses/shared-schemas';

export const WHERE_RESPONSE = describedObject('The spaces in which the user was not denied', {
  items: Type.Array(Type.Object({ ...SPACE, ...SHARED_RESOURCE, ...PAIR_DECISION })),
  ...PAGE,
  ...USER,
  ...ACTION,
  ...INSTANT_OR_PERIOD,
  ...RECORD,
  ...CAVEATS,
});

export type WhereResponse = Static<typeof WHERE_RESPONSE>;
