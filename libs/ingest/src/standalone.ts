import { NestFactory } from '@nestjs/core';
import type { Store } from '@whocould/storage';
import { IngestModule } from './ingest.module';
import { Ingestor } from './ingestor';
import { MessageIngestor } from './messages/message-ingestor';
import { Quarantine } from './messages/quarantine';

export interface IngestServices {
  readonly ingestor: Ingestor;
  readonly messages: MessageIngestor;
  readonly quarantine: Quarantine;
}

/** The ingest modules without a server, for the command line. */
export async function createIngestServices(store: Store): Promise<IngestServices> {
  const options = { logger: false, abortOnError: false } as const;
  const context = await NestFactory.createApplicationContext(IngestModule.into(store), options);
  return {
    ingestor: context.get(Ingestor),
    messages: context.get(MessageIngestor),
    quarantine: context.get(Quarantine),
  };
}
