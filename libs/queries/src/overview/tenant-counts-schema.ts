import { Type } from '@sinclair/typebox';
import { recordOf, COUNT, TIME } from '../responses/schema-helpers';

export const TENANT_COUNTS = {
  at: TIME,
  people: Type.Integer({ description: 'Who are allowed something in some space' }),
  uncertain: Type.Integer({ description: 'Who are allowed nothing for certain, but may be' }),
  spaces: COUNT,
  licences: recordOf(
    Type.Integer({ description: 'Active users. The empty name is for those with none on record' }),
  ),
};
