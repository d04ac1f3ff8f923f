import { type Static, Type } from '@sinclair/typebox';
import { GRANT_PATH_KINDS } from '@whocould/domain';
import {
  COUNT,
  NULLABLE_TIME,
  NULLABLE_TEXT,
  oneOf,
  TEXT,
  TEXTS,
  TIME,
  USER,
} from '../responses/schema-helpers';

export const HOLDING_ITEM = Type.Object({
  ...USER,
  space: NULLABLE_TEXT,
  spaceName: NULLABLE_TEXT,
  resource: NULLABLE_TEXT,
  resourceName: NULLABLE_TEXT,
  role: TEXT,
  route: oneOf(GRANT_PATH_KINDS),
  group: NULLABLE_TEXT,
  groupName: NULLABLE_TEXT,
  via: Type.Array(TEXT, { description: "The groups on the way to `group`, the user's own first" }),
  since: TIME,
  until: NULLABLE_TIME,
  grantedBy: NULLABLE_TEXT,
  grantedByName: NULLABLE_TEXT,
  addedBy: NULLABLE_TEXT,
  event: COUNT,
  status: TEXTS,
  licence: TEXTS,
  spaceType: TEXTS,
  missing: TEXTS,
});
export const NAMED_SPANS = Type.Array(
  Type.Object({ value: TEXT, name: NULLABLE_TEXT, from: TIME, to: NULLABLE_TIME }),
);

export type HoldingItem = Static<typeof HOLDING_ITEM>;
export type NamedSpans = Static<typeof NAMED_SPANS>;
