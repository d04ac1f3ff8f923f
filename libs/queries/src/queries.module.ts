import { Module } from '@nestjs/common';
import { ChangeFeedService } from './feed/change-feed.service';
import { QuestionsService } from './questions.service';
import { SnapshotService } from './snapshot/snapshot.service';
import { TenantsService } from './tenants.service';

/** Reads the views and answers questions. */
@Module({
  providers: [SnapshotService, QuestionsService, TenantsService, ChangeFeedService],
  exports: [SnapshotService, QuestionsService, TenantsService, ChangeFeedService],
})
export class QueriesModule {}
