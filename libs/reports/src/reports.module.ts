import { Module } from '@nestjs/common';
import { QueriesModule } from '@whocould/queries';
import { ReportService } from './report.service';
import { RetractionService } from './retraction.service';
import { SimulationService } from './simulation.service';

/** Reports, and the two operations that compare states of the ledger: simulation and retraction. */
@Module({
  imports: [QueriesModule],
  providers: [ReportService, SimulationService, RetractionService],
  exports: [ReportService, SimulationService, RetractionService],
})
export class ReportsModule {}
