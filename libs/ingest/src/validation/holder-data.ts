import type { Holder } from '@whocould/domain';
import { Optional, RequiredUnless } from './fields';
import { ID } from './rules';

export class HolderData implements Holder {
  @RequiredUnless('group', ID) user?: string;
  @Optional(ID) group?: string;
}
