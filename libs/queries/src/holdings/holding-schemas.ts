import { type Static, Type } from '@sinclair/typebox';
import { ROUTE_KINDS } from '@whocould/domain';
import { COUNT, END, MAYBE_TEXT, oneOf, TEXT, TEXTS, TIME, USER } from '../responses/schema-parts';

export const HOLDING_ITEM = Type.Object({
  ...USER,
  space: MAYBE_TEXT,
  spaceName: MAYBE_TEXT,
  resource: MAYBE_TEXT,
  resourceName: MAYBE_TEXT,
  role: TEXT,
  route: oneOf(ROUTE_KINDS),
  group: MAYBE_TEXT,
  groupName: MAYBE_TEXT,
  via: Type.Array(TEXT, { description: "The groups on the way to `group`, the user's own first" }),
  since: TIME,
  until: END,
  grantedBy: MAYBE_TEXT,
  grantedByName: MAYBE_TEXT,
  addedBy: MAYBE_TEXT,
  event: COUNT,
  status: TEXTS,
  licence: TEXTS,
  spaceType: TEXTS,
  missing: TEXTS,
});
export const SPANS = Type.Array(
  Type.Object({ value: TEXT, name: MAYBE_TEXT, from: TIME, to: END }),
);

export type HoldingItem = Static<typeof HOLDING_ITEM>;
export type NamedSpans = Static<typeof SPANS>;
