import { type Static, Type } from '@sinclair/typebox';
import { describedObject, PAGE, TEXT, TEXTS, TIME } from '../../responses/schema-helpers';
import { ACTION } from '../../responses/shared-schemas';

export const ACTIONS_RESPONSE = describedObject('Actions in the order of the policy', {
  policy: TEXT,
  items: Type.Array(
    Type.Object({ ...ACTION, spaceTypes: TEXTS, requiresAny: TEXTS, expectsAny: TEXTS }),
  ),
  ...PAGE,
  at: TIME,
});

export type ActionsResponse = Static<typeof ACTIONS_RESPONSE>;
