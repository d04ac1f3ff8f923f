import { readSettings } from '@whocould/config';
import { LedgerError } from '@whocould/domain';
import { Ingestor } from '@whocould/ingest';
import { createLedgerContext, openStore } from '@whocould/ledger';
import { Projector } from '@whocould/projection';
import { progress } from '../output/progress';
import { type Delivery, Journal } from './journal';
import { found, TENANT } from './organisation';
import { Staff } from './staff';
import { STORIES } from './stories';

function invent(): Delivery[] {
  const journal = new Journal();
  found(journal);
  for (const story of STORIES) story(journal);
  new Staff(journal).employAll();
  return journal.deliveries();
}

/** Plays the history day by day on a clock of its own, so that `knownAt` has a past to ask about. */
export async function seed(data: string): Promise<void> {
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
    let stored = await store.log.head(TENANT);
    for (const { recordedAt, events } of invent()) {
      if ((stored -= events.length) >= 0) continue;
      now = recordedAt;
      await app.get(Ingestor).ingestBatch(TENANT, Buffer.from(JSON.stringify(events)), 'demo');
      await app.get(Projector).catchUp(TENANT);
      progress.show(`Inventing history: ${new Date(now).toISOString().slice(0, 10)}`);
    }
  } finally {
    progress.clear();
    await store.close();
  }
}
