import { readSettings } from '@whocould/config';
import { LedgerError } from '@whocould/domain';
import { IngestService } from '@whocould/ingest';
import { createLedgerContext, openStore } from '@whocould/ledger';
import { ProjectorService } from '@whocould/projection';
import { progress } from '../output/progress';
import { type DailyBatch, DemoEventCollector } from './event-collector';
import { foundCompany, TENANT } from './organisation';
import { DemoReviews } from './reviews';
import { StaffGenerator } from './staff-generator';
import { SCENARIOS } from './scenarios';

function generateHistory(): DailyBatch[] {
  const journal = new DemoEventCollector();
  foundCompany(journal);
  for (const story of SCENARIOS) story(journal);
  new StaffGenerator(journal).generateAll();
  return journal.toDailyBatches();
}

/** Ingests the history day by day on a fake clock, so that `knownAt` has past states to ask about. */
export async function seedDemo(data: string): Promise<void> {
  let now = 0;
  const settings = readSettings({ data }, {});
  const store = await openStore(settings, { clock: () => now });
  try {
    if ((await store.log.heads()).some(({ name }) => name !== TENANT)) {
      throw new LedgerError(
        'invalid-settings',
        `${data} holds another ledger. Give the demo a folder of its own.`,
      );
    }
    const app = await createLedgerContext({ settings, store });
    const reviews = new DemoReviews(app, (time) => (now = time));
    const head = await store.log.head(TENANT);
    const [last] = await store.log.read(TENANT, Math.max(0, head - 1), 1);
    const recordedUpTo = last?.recordedAt ?? 0;
    for (const { recordedAt, events } of generateHistory()) {
      await reviews.advance(recordedUpTo, recordedAt);
      if (recordedAt <= recordedUpTo) continue;
      now = recordedAt;
      await app.get(IngestService).ingestBatch(TENANT, Buffer.from(JSON.stringify(events)), 'demo');
      await app.get(ProjectorService).catchUp(TENANT);
      progress.show(`Inventing history: ${new Date(now).toISOString().slice(0, 10)}`);
    }
    await reviews.openToday(Date.now());
  } finally {
    progress.clear();
    await store.close();
  }
}
