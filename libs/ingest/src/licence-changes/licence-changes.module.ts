import { Module } from '@nestjs/common';
import { LICENCE_CHANGES } from './licence-changes.events';

/** Who holds which licence. */
@Module({
  providers: [{ provide: LICENCE_CHANGES.name, useValue: LICENCE_CHANGES }],
  exports: [LICENCE_CHANGES.name],
})
export class LicenceChangesModule {}
