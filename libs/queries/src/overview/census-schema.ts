import { Type } from '@sinclair/typebox';
import { byName, COUNT, TIME } from '../responses/schema-parts';

export const CENSUS = {
  at: TIME,
  people: Type.Integer({ description: 'Who are allowed something in some space' }),
  uncertain: Type.Integer({ description: 'Who are allowed nothing for certain, but may be' }),
  spaces: COUNT,
  licences: byName(
    Type.Integer({ description: 'Active users. The empty name is for those with none on record' }),
  ),
};
