import { createIngestServices } from '@whocould/ingest';
import { Projector, ViewWatch } from '@whocould/projection';
import { Questions, Reader } from '@whocould/queries';
import { Store } from '@whocould/storage';
import { atTheEnd, newTenant, scratchFolder } from './scratch';

export const embeddedSettings = () => ({ data: scratchFolder() });

/** The real parts in one process, with the projector run by hand. */
export async function openLedger(settings = embeddedSettings(), options = {}) {
  const store = await Store.open(settings, options);
  atTheEnd(() => store.close());
  const { ingestor, messages, quarantine } = await createIngestServices(store);
  const reader = new Reader(store, new ViewWatch(store.views), 200);
  const questions = new Questions(store, reader);

  function tenant(name = newTenant()) {
    const self = {
      name,
      projector: new Projector(store),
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
      services: {
        store,
        reader,
        messages,
        quarantine,
        catchUp: () => self.projector.catchUp(name),
      },
      ask(question, parameters = {}) {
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

  return { settings, reader, store, ingestor, messages, quarantine, questions, tenant, tenantWith };
}

/** The error that a promise is rejected with. */
export function failureOf(promise) {
  return promise.then(
    (value) => Promise.reject(new Error(`Expected a failure, got ${JSON.stringify(value)}`)),
    (error) => error,
  );
}
