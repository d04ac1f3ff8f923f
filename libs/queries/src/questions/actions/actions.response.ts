import { type Static, Type } from '@sinclair/typebox';
import { about, PAGE, TEXT, TEXTS, TIME } from '../../responses/schema-parts';
import { ACTION } from '../../responses/shared-schemas';

export const ACTIONS_RESPONSE = about('Actions in the order of the policy', {
  policy: TEXT,
  items: Type.Array(Type.Object({ ...ACTION, spaceTypes: TEXTS, requiresAny: TEXTS })),
  ...PAGE,
  at: TIME,
});

export type ActionsResponse = Static<typeof ACTIONS_RESPONSE>;
