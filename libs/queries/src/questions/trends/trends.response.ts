import { type Static, Type } from '@sinclair/typebox';
import { TENANT_COUNTS } from '../../overview/tenant-counts-schema';
import { describedObject, PAGE } from '../../responses/schema-helpers';

export const TRENDS_RESPONSE = describedObject('Evenly spaced instants, oldest first', {
  items: Type.Array(Type.Object(TENANT_COUNTS)),
  ...PAGE,
});

export type TrendsResponse = Static<typeof TRENDS_RESPONSE>;
