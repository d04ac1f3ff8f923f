import { type DynamicModule, Module } from '@nestjs/common';
import type { Store } from '@whocould/storage';
import { DIRECTORY_CHANGES } from './directory-changes/directory-changes.events';
import { DirectoryChangesModule } from './directory-changes/directory-changes.module';
import type { EventFamily } from './event-family';
import { Ingestor } from './ingestor';
import { LICENCE_CHANGES } from './licence-changes/licence-changes.events';
import { LicenceChangesModule } from './licence-changes/licence-changes.module';
import { MessageIngestor } from './messages/message-ingestor';
import { Quarantine } from './messages/quarantine';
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
    return {
      module: IngestModule,
      global: true,
      providers: [
        {
          provide: Ingestor,
          inject: [EventValidator],
          useFactory: (validator: EventValidator) => new Ingestor(store, validator),
        },
        {
          provide: MessageIngestor,
          inject: [Ingestor],
          useFactory: (ingestor: Ingestor) => new MessageIngestor(ingestor),
        },
        {
          provide: Quarantine,
          inject: [MessageIngestor],
          useFactory: (messages: MessageIngestor) => new Quarantine(store, messages),
        },
      ],
      exports: [Ingestor, MessageIngestor, Quarantine],
    };
  }
}
