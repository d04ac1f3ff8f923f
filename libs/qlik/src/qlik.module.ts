import { Module } from '@nestjs/common';
import { QueriesModule } from '@whocould/queries';
import { QlikSnapshotService } from './snapshot/qlik-snapshot.service';
import { QlikSyncFactory } from './sync/qlik-sync.factory';

/** Compares Qlik's lists with the ledger, and follows a Qlik tenant's events. */
@Module({
  imports: [QueriesModule],
  providers: [QlikSnapshotService, QlikSyncFactory],
  exports: [QlikSnapshotService, QlikSyncFactory],
})
export class QlikModule {}
