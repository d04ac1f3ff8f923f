import { ID, Optional, RequiredUnless, USER_ID } from '@whocould/validation';

/** The user or the group that an event is about. Exactly one of the two is set. */
export class HolderData {
  @RequiredUnless('group', USER_ID) user?: string;
  @Optional(ID) group?: string;
}
