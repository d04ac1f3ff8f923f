import { type Static, Type } from '@sinclair/typebox';
import {
  describedObject,
  CAVEATS,
  POSITION,
  RECORD,
  SPACE,
  TEXTS,
  TIME,
  USER,
} from '../../responses/schema-helpers';
import { ACTION, VERDICT } from '../../responses/shared-schemas';

export const WHAT_RESPONSE = describedObject('The actions that were not denied', {
  allow: TEXTS,
  unknown: TEXTS,
  actions: Type.Array(Type.Object({ ...ACTION, ...VERDICT })),
  ...USER,
  ...SPACE,
  at: TIME,
  position: POSITION,
  ...RECORD,
  ...CAVEATS,
});

export type WhatResponse = Static<typeof WHAT_RESPONSE>;
