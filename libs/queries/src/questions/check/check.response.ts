import type { Static } from '@sinclair/typebox';
import { describedObject } from '../../responses/schema-helpers';
import { CHECK } from '../../responses/shared-schemas';

export const CHECK_RESPONSE = describedObject('The decision', CHECK);

export type CheckResponse = Static<typeof CHECK_RESPONSE>;
