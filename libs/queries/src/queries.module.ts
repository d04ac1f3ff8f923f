import { Module } from '@nestjs/common';
import { FeedFollower } from './feed/feed-follower';
import { Questions } from './questions.service';
import { Reader } from './snapshot/reader';
import { Tenants } from './tenants';

/** Reads the views and answers questions. */
@Module({
  providers: [Reader, Questions, Tenants, FeedFollower],
  exports: [Reader, Questions, Tenants, FeedFollower],
})
export class QueriesModule {}
