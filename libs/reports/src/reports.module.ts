import { Module } from '@nestjs/common';
import { QueriesModule } from '@whocould/queries';
import { Reporter } from './reporter';
import { Retractor } from './retractor';
import { Simulator } from './simulator';

/** Reports, and the two operations that compare states of the ledger: simulation and retraction. */
@Module({
  imports: [QueriesModule],
  providers: [Reporter, Simulator, Retractor],
  exports: [Reporter, Simulator, Retractor],
})
export class ReportsModule {}
