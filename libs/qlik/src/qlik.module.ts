import { Module } from '@nestjs/common';
import { QueriesModule } from '@whocould/queries';
import { Snapshots } from './snapshot/snapshots';
import { QlikSyncFactory } from './sync/qlik-sync.factory';

/** Compares Qlik's lists with the ledger, and follows a Qlik tenant's events. */
@Module({
  imports: [QueriesModule],
  providers: [Snapshots, QlikSyncFactory],
  exports: [Snapshots, QlikSyncFactory],
})
export class QlikModule {}
