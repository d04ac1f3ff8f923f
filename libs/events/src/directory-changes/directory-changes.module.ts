import { Injectable, Module } from '@nestjs/common';
import { ERASURE_EVENTS } from '../erasure/erasure.events';
import type { EventFamily } from '../event-family';
import { GROUP_EVENTS } from './group.events';
import { LIST_EVENTS } from './list.events';
import { REVIEW_EVENTS } from './review.events';
import { TENANT_EVENTS } from './tenant.events';
import { USER_EVENTS } from './user.events';

@Injectable()
export class DirectoryChangesFamily implements EventFamily {
  readonly name = 'directory-changes';
  readonly topic = 'whocould.directory-changes';
  readonly events = {
    ...USER_EVENTS,
    ...GROUP_EVENTS,
    ...TENANT_EVENTS,
    ...LIST_EVENTS,
    ...ERASURE_EVENTS,
    ...REVIEW_EVENTS,
  };
}

/** The events about users, groups, tenant roles and the tenant itself, and those of whole lists and of reviews. */
@Module({ providers: [DirectoryChangesFamily], exports: [DirectoryChangesFamily] })
export class DirectoryChangesModule {}
