import { NestFactory } from '@nestjs/core';
import type { Store } from '@whocould/storage';
import { IngestModule } from './ingest.module';
import { Ingestor } from './ingestor';

/** The ingest modules without a server, for the command line. */
export async function createIngestor(store: Store): Promise<Ingestor> {
  const options = { logger: false, abortOnError: false } as const;
  const context = await NestFactory.createApplicationContext(IngestModule.into(store), options);
  return context.get(Ingestor);
}
