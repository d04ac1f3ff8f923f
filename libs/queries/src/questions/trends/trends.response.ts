import { type Static, Type } from '@sinclair/typebox';
import { CENSUS } from '../../overview/census-schema';
import { about, PAGE } from '../../responses/schema-parts';

export const TRENDS_RESPONSE = about('Evenly spaced instants, oldest first', {
  items: Type.Array(Type.Object(CENSUS)),
  ...PAGE,
});

export type TrendsResponse = Static<typeof TRENDS_RESPONSE>;
