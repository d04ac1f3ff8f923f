import { type Static, Type } from '@sinclair/typebox';
import { describedObject, DECISION, POSITION, TEXT } from '../../responses/schema-helpers';

export const POLICY_COMPARE_RESPONSE = describedObject('The cells that differ', {
  policy: TEXT,
  other: TEXT,
  cells: Type.Array(
    Type.Object({
      spaceType: TEXT,
      table: TEXT,
      action: TEXT,
      label: TEXT,
      role: TEXT,
      before: DECISION,
      after: DECISION,
    }),
  ),
  position: POSITION,
});

export type PolicyCompareResponse = Static<typeof POLICY_COMPARE_RESPONSE>;
