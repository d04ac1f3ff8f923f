import { Module } from '@nestjs/common';
import { SPACE_CHANGES } from './space-changes.events';

/** Spaces coming and going, and their types and owners. */
@Module({
  providers: [{ provide: SPACE_CHANGES.name, useValue: SPACE_CHANGES }],
  exports: [SPACE_CHANGES.name],
})
export class SpaceChangesModule {}
