import { type Static, Type } from '@sinclair/typebox';
import { about, PAGE } from '../../responses/schema-parts';
import { CHANGE } from '../../responses/shared-schemas';

export const RECENT_RESPONSE = about('Changes, the latest learned first', {
  items: Type.Array(CHANGE),
  ...PAGE,
});

export type RecentResponse = Static<typeof RECENT_RESPONSE>;
