import { type Static, Type } from '@sinclair/typebox';
import { describedObject, NULLABLE_TEXT, POSITION, TEXT } from '../../responses/schema-helpers';

export const RESOLVE_RESPONSE = describedObject('The one match', {
  id: TEXT,
  name: NULLABLE_TEXT,
  email: NULLABLE_TEXT,
  others: Type.Array(Type.Object({ id: TEXT, name: NULLABLE_TEXT }), {
    description: 'Where an id matched: those who have had it as a name or email',
  }),
  position: POSITION,
});

export type ResolveResponse = Static<typeof RESOLVE_RESPONSE>;
