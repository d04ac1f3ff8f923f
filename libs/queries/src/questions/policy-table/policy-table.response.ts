import { type Static, Type } from '@sinclair/typebox';
import { describedObject, oneOf, POSITION, TEXT, TEXTS } from '../../responses/schema-helpers';

export const POLICY_TABLE_RESPONSE = describedObject(
  'One row for each action, with one cell for each role',
  {
    policy: TEXT,
    spaceType: TEXT,
    table: TEXT,
    roles: TEXTS,
    rows: Type.Array(
      Type.Object({
        action: TEXT,
        label: TEXT,
        cells: Type.Array(oneOf(['allow', 'deny', 'unknown', 'with'])),
        combinations: TEXTS,
        implied: TEXTS,
      }),
    ),
    position: POSITION,
  },
);

export type PolicyTableResponse = Static<typeof POLICY_TABLE_RESPONSE>;
