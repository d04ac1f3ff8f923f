import { setImmediate } from 'node:timers/promises';
import { readSettings } from '@whocould/config';
import { EventCatalog } from '@whocould/events';
import { IngestService, MessageIngestService, QuarantineService } from '@whocould/ingest';
import { createLedgerContext, openStore } from '@whocould/ledger';
import { ProjectorService } from '@whocould/projection';
import { QuestionsService, SnapshotService } from '@whocould/queries';
import { atTheEnd, newTenant, scratchFolder } from './scratch';

export const embeddedSettings = () => ({ data: scratchFolder() });

/**
 * The real parts in one process, with the projector run by hand. Without settings, the ledger has a new
 * folder and writes on this thread, which is quicker. With settings, it writes as a server does.
 */
export async function openLedger(given = undefined, options = {}) {
  const settings = given ?? embeddedSettings();
  const store = await openStore(settings, { mayBlock: given === undefined, ...options });
  const close = atTheEnd(() => store.close());
  const app = await createLedgerContext({
    store,
    settings: { ...readSettings({ waitMs: '200' }, {}), ...settings },
  });
  const ingestor = app.get(IngestService);
  const questions = app.get(QuestionsService);
  const newProjector = (projectorOptions) =>
    new ProjectorService(store, app.get(EventCatalog), projectorOptions);

  function tenant(name = newTenant()) {
    const self = {
      name,
      app,
      store,
      newProjector,
      projector: newProjector(),
      catchUp: () => self.projector.catchUp(name),
      append: (events) => ingestor.ingestBatch(name, Buffer.from(JSON.stringify(events))),
      async record(events) {
        const receipt = await self.append(events);
        await self.projector.catchUp(name);
        return receipt;
      },
      async importFile(content, options) {
        const outcome = await ingestor.ingestFile(name, () => [Buffer.from(content)], options);
        await self.projector.catchUp(name);
        return outcome;
      },
      async ask(question, parameters = {}) {
        // Questions of one turn share a snapshot. In a server, a write always takes a turn, but here it may not.
        await setImmediate();
        const texts = Object.entries(parameters).map(([key, value]) => [key, value?.toString()]);
        return questions.ask(name, question, Object.fromEntries(texts));
      },
      decide: async (parameters) => (await self.ask('check', parameters)).decision,
      async all(question, parameters = {}, limit = 3) {
        const items = [];
        let after;
        do {
          const page = await self.ask(question, { ...parameters, limit, after });
          expect(page.items.length).toBeLessThanOrEqual(limit);
          items.push(...page.items);
          after = page.next;
        } while (after);
        return items;
      },
    };
    return self;
  }

  async function tenantWith(events) {
    const made = tenant();
    await made.record(events);
    return made;
  }

  return {
    settings,
    app,
    store,
    close,
    reader: app.get(SnapshotService),
    ingestor,
    messages: app.get(MessageIngestService),
    quarantine: app.get(QuarantineService),
    questions,
    tenant,
    tenantWith,
  };
}

/** The error that a promise is rejected with. */
export function failureOf(promise) {
  return promise.then(
    (value) => Promise.reject(new Error(`Expected a failure, got ${JSON.stringify(value)}`)),
    (error) => error,
  );
}
