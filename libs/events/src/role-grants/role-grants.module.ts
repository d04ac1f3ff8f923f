import { Injectable, Module } from '@nestjs/common';
import type { EventFamily } from '../event-family';
import { ROLE_EVENTS } from './role.events';
import { SHARE_EVENTS } from './share.events';

@Injectable()
export class RoleGrantsFamily implements EventFamily {
  readonly name = 'role-grants';
  readonly topic = 'whocould.role-grants';
  readonly events = { ...ROLE_EVENTS, ...SHARE_EVENTS };
}

/** The events that give or take roles in a space, and shares of its resources. */
@Module({ providers: [RoleGrantsFamily], exports: [RoleGrantsFamily] })
export class RoleGrantsModule {}
