import { Injectable, Module } from '@nestjs/common';
import type { EventFamily } from '../event-family';
import { SPACE_EVENTS } from './space.events';
import { APP_EVENTS } from './app.events';
import { USE_EVENTS } from './use.events';

@Injectable()
export class SpaceChangesFamily implements EventFamily {
  readonly name = 'space-changes';
  readonly topic = 'whocould.space-changes';
  readonly events = { ...SPACE_EVENTS, ...APP_EVENTS, ...USE_EVENTS };
}

/** The events about spaces, the apps in them, and what people did there. */
@Module({ providers: [SpaceChangesFamily], exports: [SpaceChangesFamily] })
export class SpaceChangesModule {}
