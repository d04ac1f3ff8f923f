import { type Static, Type } from '@sinclair/typebox';
import { describedObject, PAGE } from '../../responses/schema-helpers';
import { CHANGE } from '../../responses/shared-schemas';

export const CHANGES_RESPONSE = describedObject('Changes in feed order', {
  items: Type.Array(CHANGE),
  ...PAGE,
  cursor: Type.String({ description: 'Where to resume once this page has been handled' }),
});

export type ChangesResponse = Static<typeof CHANGES_RESPONSE>;
