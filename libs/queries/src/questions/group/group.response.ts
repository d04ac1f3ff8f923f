import { type Static, Type } from '@sinclair/typebox';
import { NAMED_SPANS } from '../../holdings/holding-schemas';
import {
  CAVEATS,
  describedObject,
  NULLABLE_TEXT,
  NULLABLE_TIME,
  oneOf,
  PAGE,
  RECORD,
  TEXT,
  TIME,
} from '../../responses/schema-helpers';

export const GROUP_RESPONSE = describedObject(
  'Each user or group that was ever directly in the group',
  {
    items: Type.Array(
      Type.Object({
        kind: oneOf(['user', 'group']),
        id: TEXT,
        name: NULLABLE_TEXT,
        spans: NAMED_SPANS,
      }),
    ),
    ...PAGE,
    group: TEXT,
    groupName: NULLABLE_TEXT,
    parents: NAMED_SPANS,
    roles: Type.Array(
      Type.Object({
        role: TEXT,
        space: Type.Union([TEXT, Type.Null()], { description: 'Null for a tenant role' }),
        spaceName: NULLABLE_TEXT,
        from: TIME,
        to: NULLABLE_TIME,
      }),
      { description: 'The roles that were granted to the group itself' },
    ),
    at: TIME,
    ...RECORD,
    ...CAVEATS,
    recordStart: NULLABLE_TIME,
  },
);

export type GroupResponse = Static<typeof GROUP_RESPONSE>;
