import { type DynamicModule, Module } from '@nestjs/common';
import type { Store } from '@whocould/storage';
import { DIRECTORY_CHANGES } from './directory-changes/directory-changes.events';
import { DirectoryChangesModule } from './directory-changes/directory-changes.module';
import type { EventFamily } from './event-family';
import { Ingestor } from './ingestor';
import { LICENCE_CHANGES } from './licence-changes/licence-changes.events';
import { LicenceChangesModule } from './licence-changes/licence-changes.module';
import { ROLE_GRANTS } from './role-grants/role-grants.events';
import { RoleGrantsModule } from './role-grants/role-grants.module';
import { SPACE_CHANGES } from './space-changes/space-changes.events';
import { SpaceChangesModule } from './space-changes/space-changes.module';
import { EventValidator } from './validation/event-validator';

/** The way into the log. It accepts the event types that its family modules provide. */
@Module({
  imports: [RoleGrantsModule, LicenceChangesModule, SpaceChangesModule, DirectoryChangesModule],
  providers: [
    {
      provide: EventValidator,
      inject: [ROLE_GRANTS.name, LICENCE_CHANGES.name, SPACE_CHANGES.name, DIRECTORY_CHANGES.name],
      useFactory: (...families: EventFamily[]) => new EventValidator(families),
    },
  ],
  exports: [EventValidator],
})
export class IngestModule {
  static into(store: Store): DynamicModule {
    const useFactory = (validator: EventValidator): Ingestor => new Ingestor(store, validator);
    return {
      module: IngestModule,
      providers: [{ provide: Ingestor, inject: [EventValidator], useFactory }],
      exports: [Ingestor],
    };
  }
}
