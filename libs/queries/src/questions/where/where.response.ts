import { type Static, Type } from '@sinclair/typebox';
import { about, CAVEATS, PAGE, RECORD, SPACE, USER } from '../../responses/schema-parts';
import { ACTION, INSTANT_OR_PERIOD, REACH } from '../../responses/shared-schemas';

export const WHERE_RESPONSE = about('The spaces in which the user was not denied', {
  items: Type.Array(Type.Object({ ...SPACE, ...REACH })),
  ...PAGE,
  ...USER,
  ...ACTION,
  ...INSTANT_OR_PERIOD,
  ...RECORD,
  ...CAVEATS,
});

export type WhereResponse = Static<typeof WHERE_RESPONSE>;
