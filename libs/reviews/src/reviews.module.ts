import { Module } from '@nestjs/common';
import { QueriesModule } from '@whocould/queries';
import { ReviewLog } from './log/review-log.service';
import { LateChangesService } from './population/late-changes.service';
import { PopulationService } from './population/population.service';
import { ReviewFilesService } from './review-files.service';
import { ReviewQueriesService } from './review-queries.service';
import { ReviewsService } from './reviews.service';

const SERVICES = [ReviewsService, ReviewQueriesService, ReviewFilesService];

/** Access reviews, from their start to the package for an auditor. */
@Module({
  imports: [QueriesModule],
  providers: [ReviewLog, PopulationService, LateChangesService, ...SERVICES],
  exports: SERVICES,
})
export class ReviewsModule {}
