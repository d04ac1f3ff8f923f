import { Injectable, Module } from '@nestjs/common';
import type { EventFamily } from '../event-family';
import { SPACE_EVENTS } from './space.events';

@Injectable()
export class SpaceChangesFamily implements EventFamily {
  readonly name = 'space-changes';
  readonly topic = 'whocould.space-changes';
  readonly events = SPACE_EVENTS;
}

/** The events that create and delete spaces, and set their types and owners. */
@Module({ providers: [SpaceChangesFamily], exports: [SpaceChangesFamily] })
export class SpaceChangesModule {}
