import { type DynamicModule, Global, Module } from '@nestjs/common';
import { EventValidator } from './event-validator';
import { Importer } from './importer';
import { Ingestor } from './ingestor';
import { INPUT_FORMATS, type InputFormat } from './input-format';
import { MessageIngestor } from './messages/message-ingestor';
import { Quarantine } from './messages/quarantine';

/** The way into the log, for requests, files, lists, messages and retractions. */
@Global()
@Module({
  providers: [EventValidator, Importer, Ingestor, MessageIngestor, Quarantine],
  exports: [Ingestor, MessageIngestor, Quarantine],
})
export class IngestModule {
  static forRoot(formats: readonly InputFormat[]): DynamicModule {
    return { module: IngestModule, providers: [{ provide: INPUT_FORMATS, useValue: formats }] };
  }
}
