import { type Static, Type } from '@sinclair/typebox';
import {
  describedObject,
  CAVEATS,
  PAGE,
  RECORD,
  SPACE,
  TIME,
  USER,
} from '../../responses/schema-helpers';
import { CHANGE_MEANING, DELTA, SHARED_RESOURCE } from '../../responses/shared-schemas';

export const DIFF_RESPONSE = describedObject('The pairs whose decisions differ', {
  items: Type.Array(
    Type.Object({
      ...USER,
      ...SPACE,
      ...SHARED_RESOURCE,
      ...DELTA,
      ...Type.Partial(Type.Object(CHANGE_MEANING)).properties,
    }),
  ),
  ...PAGE,
  from: TIME,
  to: TIME,
  ...RECORD,
  ...CAVEATS,
});

export type DiffResponse = Static<typeof DIFF_RESPONSE>;
