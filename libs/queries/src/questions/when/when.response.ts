import { type Static, Type } from '@sinclair/typebox';
import {
  describedObject,
  CAVEATS,
  NULLABLE_TIME,
  PAGE,
  RECORD,
  SPACE,
  USER,
} from '../../responses/schema-helpers';
import { ACTION, INTERVAL, RESOURCE } from '../../responses/shared-schemas';

export const WHEN_RESPONSE = describedObject(
  'The longest unbroken intervals that are not deny, oldest first',
  {
    items: Type.Array(INTERVAL),
    ...PAGE,
    ...USER,
    ...SPACE,
    ...ACTION,
    from: NULLABLE_TIME,
    to: NULLABLE_TIME,
    ...RESOURCE,
    ...RECORD,
    ...CAVEATS,
  },
);

export type WhenResponse = Static<typeof WHEN_RESPONSE>;
