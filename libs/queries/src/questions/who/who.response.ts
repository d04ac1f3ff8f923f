import { type Static, Type } from '@sinclair/typebox';
import { about, CAVEATS, PAGE, RECORD, SPACE, USER } from '../../responses/schema-parts';
import { ACTION, INSTANT_OR_PERIOD, REACH, RESOURCE, SHARE } from '../../responses/shared-schemas';

export const WHO_RESPONSE = about('All who were not denied', {
  items: Type.Array(Type.Object({ ...USER, ...REACH })),
  ...PAGE,
  ...SPACE,
  ...ACTION,
  ...INSTANT_OR_PERIOD,
  shares: Type.Array(SHARE, { description: 'The shares in force in the space, on every page' }),
  ...RESOURCE,
  ...RECORD,
  ...CAVEATS,
});

export type WhoResponse = Static<typeof WHO_RESPONSE>;
