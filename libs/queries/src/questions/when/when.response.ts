import { type Static, Type } from '@sinclair/typebox';
import { about, CAVEATS, END, PAGE, RECORD, SPACE, USER } from '../../responses/schema-parts';
import { ACTION, INTERVAL, RESOURCE } from '../../responses/shared-schemas';

export const WHEN_RESPONSE = about(
  'The longest unbroken intervals that are not deny, oldest first',
  {
    items: Type.Array(INTERVAL),
    ...PAGE,
    ...USER,
    ...SPACE,
    ...ACTION,
    from: END,
    to: END,
    ...RESOURCE,
    ...RECORD,
    ...CAVEATS,
  },
);

export type WhenResponse = Static<typeof WHEN_RESPONSE>;
