import { type Static, Type } from '@sinclair/typebox';
import { describedObject, PAGE } from '../../responses/schema-helpers';
import { CHANGE } from '../../responses/shared-schemas';

export const RECENT_RESPONSE = describedObject('Changes, the latest learned first', {
  items: Type.Array(CHANGE),
  ...PAGE,
});

export type RecentResponse = Static<typeof RECENT_RESPONSE>;
