import { Module } from '@nestjs/common';
import { DIRECTORY_CHANGES } from './directory-changes.events';

/** Users, groups, tenant roles and the tenant's own settings. */
@Module({
  providers: [{ provide: DIRECTORY_CHANGES.name, useValue: DIRECTORY_CHANGES }],
  exports: [DIRECTORY_CHANGES.name],
})
export class DirectoryChangesModule {}
