import type { AssignmentChange, ValidTime } from '@whocould/domain';
import type { DirectoryChangesFamily } from './directory-changes/directory-changes.module';
import { HolderData } from './holder-data';
import type { LicenceChangesFamily } from './licence-changes/licence-changes.module';
import type { RoleGrantsFamily } from './role-grants/role-grants.module';
import { ShareData } from './role-grants/share.events';
import type { SpaceChangesFamily } from './space-changes/space-changes.module';

type Definitions = RoleGrantsFamily['events'] &
  LicenceChangesFamily['events'] &
  SpaceChangesFamily['events'] &
  DirectoryChangesFamily['events'];

export type EventType = keyof Definitions;

type Plain<Instance> = { [Field in keyof Instance]: Instance[Field] };

export type Holder = Plain<HolderData>;
export type Share = Plain<ShareData>;

/** The `data` of each event type, as its class declares it. */
export type EventData = { [Type in EventType]: Plain<InstanceType<Definitions[Type]['shape']>> };

/** What an event says happened. */
export type EventChange = {
  [Type in EventType]: {
    type: Type;
    data: EventData[Type];
    /** From a translator: the assignment whose roles this sets or revokes as a whole. */
    assignment?: AssignmentChange;
  };
}[EventType];

/** A stored event, parsed. An event of another system may translate to several changes. */
export interface LedgerEvent {
  readonly source: string;
  readonly id: string;
  readonly type: string;
  readonly time: ValidTime;
  readonly actor: string | null;
  readonly foundBy: string | null;
  readonly notBefore: ValidTime | null;
  readonly changes: readonly EventChange[];
}
