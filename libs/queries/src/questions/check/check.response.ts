import type { Static } from '@sinclair/typebox';
import { about } from '../../responses/schema-parts';
import { CHECK } from '../../responses/shared-schemas';

export const CHECK_RESPONSE = about('The decision', CHECK);

export type CheckResponse = Static<typeof CHECK_RESPONSE>;
