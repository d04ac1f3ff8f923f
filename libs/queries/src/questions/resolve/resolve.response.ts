import { type Static, Type } from '@sinclair/typebox';
import { about, MAYBE_TEXT, POSITION, TEXT } from '../../responses/schema-parts';

export const RESOLVE_RESPONSE = about('The one match', {
  id: TEXT,
  name: MAYBE_TEXT,
  email: MAYBE_TEXT,
  others: Type.Array(Type.Object({ id: TEXT, name: MAYBE_TEXT }), {
    description: 'Where an id matched: those who have had it as a name or email',
  }),
  position: POSITION,
});

export type ResolveResponse = Static<typeof RESOLVE_RESPONSE>;
