import { Injectable, Module } from '@nestjs/common';
import type { EventFamily } from '../event-family';
import { LICENCE_EVENTS } from './licence.events';

@Injectable()
export class LicenceChangesFamily implements EventFamily {
  readonly name = 'licence-changes';
  readonly topic = 'whocould.licence-changes';
  readonly events = LICENCE_EVENTS;
}

/** The events that say who holds which licence. */
@Module({ providers: [LicenceChangesFamily], exports: [LicenceChangesFamily] })
export class LicenceChangesModule {}
