import { type DynamicModule, Global, Module } from '@nestjs/common';
import { EventValidator } from './event-validator';
import { ImportService } from './import.service';
import { IngestService } from './ingest.service';
import { INPUT_FORMATS, type InputFormat } from './input-format';
import { MessageIngestService } from './messages/message-ingest.service';
import { QuarantineService } from './messages/quarantine.service';
import { SavedMappingsService } from './saved-mappings.service';
import { ExternalTenantGuard } from './external-tenant-guard';

/** Writes to the log: requests, files, lists, broker messages and retractions. */
@Global()
@Module({
  providers: [
    EventValidator,
    ExternalTenantGuard,
    ImportService,
    IngestService,
    MessageIngestService,
    QuarantineService,
    SavedMappingsService,
  ],
  exports: [
    ExternalTenantGuard,
    IngestService,
    MessageIngestService,
    QuarantineService,
    SavedMappingsService,
  ],
})
export class IngestModule {
  static forRoot(formats: readonly InputFormat[]): DynamicModule {
    return { module: IngestModule, providers: [{ provide: INPUT_FORMATS, useValue: formats }] };
  }
}
