import { type Static, Type } from '@sinclair/typebox';
import { about, POSITION } from '../../responses/schema-parts';
import { CHECK_RESPONSE } from './check.response';

export const BATCH_ANSWER = about('One answer for each check, in their order', {
  items: Type.Array(CHECK_RESPONSE),
  position: POSITION,
});

export type BatchAnswer = Static<typeof BATCH_ANSWER>;
