import { Module } from '@nestjs/common';
import { QueriesModule } from '@whocould/queries';
import { FileImportService } from './file-import.service';
import { ReportService } from './report.service';
import { RetractionService } from './retraction.service';
import { SimulationService } from './simulation.service';

/** Reports, and the operations that compare states of the ledger: simulation, retraction and import. */
@Module({
  imports: [QueriesModule],
  providers: [ReportService, SimulationService, RetractionService, FileImportService],
  exports: [ReportService, SimulationService, RetractionService, FileImportService],
})
export class ReportsModule {}
