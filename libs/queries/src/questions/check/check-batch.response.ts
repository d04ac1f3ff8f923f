import { type Static, Type } from '@sinclair/typebox';
import { describedObject, POSITION } from '../../responses/schema-helpers';
import { CHECK_RESPONSE } from './check.response';

export const CHECK_BATCH_RESPONSE = describedObject('One answer for each check, in their order', {
  items: Type.Array(CHECK_RESPONSE),
  position: POSITION,
});

export type CheckBatchResponse = Static<typeof CHECK_BATCH_RESPONSE>;
