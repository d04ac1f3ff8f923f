import { type Static, Type } from '@sinclair/typebox';
import { about, DECISION, POSITION, TEXT } from '../../responses/schema-parts';

export const POLICY_COMPARE_RESPONSE = about('The cells that differ', {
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
