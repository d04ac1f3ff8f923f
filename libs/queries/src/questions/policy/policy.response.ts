import { type Static, Type } from '@sinclair/typebox';
import {
  describedObject,
  JSON_OBJECT,
  POSITION,
  TEXT,
  TEXTS,
  TIME,
} from '../../responses/schema-helpers';

export const POLICY_RESPONSE = describedObject(
  'The definition, in the form that `policy.adopted` takes',
  {
    policy: JSON_OBJECT,
    editions: TEXTS,
    adoptions: Type.Array(Type.Object({ policy: TEXT, from: TIME, position: Type.Integer() })),
    at: TIME,
    position: POSITION,
  },
);

export type PolicyResponse = Static<typeof POLICY_RESPONSE>;
