import { type DynamicModule, Global, Module } from '@nestjs/common';
import { DirectoryChangesModule } from './directory-changes/directory-changes.module';
import { EVENT_FAMILIES, EventCatalog } from './event-catalog';
import type { EventFamily } from './event-family';
import { FAMILY_CLASSES } from './event-fields';
import { EventParser } from './event-parser';
import { EVENT_TRANSLATORS, type EventTranslator } from './event-translator';
import { LicenceChangesModule } from './licence-changes/licence-changes.module';
import { RoleGrantsModule } from './role-grants/role-grants.module';
import { SpaceChangesModule } from './space-changes/space-changes.module';

/** Gathers the event families, and the translators for the events of other systems. */
@Global()
@Module({
  imports: [RoleGrantsModule, LicenceChangesModule, SpaceChangesModule, DirectoryChangesModule],
  providers: [
    {
      provide: EVENT_FAMILIES,
      inject: FAMILY_CLASSES,
      useFactory: (...families: EventFamily[]) => families,
    },
    EventParser,
    EventCatalog,
  ],
  exports: [EventParser, EventCatalog],
})
export class EventsModule {
  static forRoot(translators: readonly EventTranslator[]): DynamicModule {
    return {
      module: EventsModule,
      providers: [{ provide: EVENT_TRANSLATORS, useValue: translators }],
    };
  }
}
