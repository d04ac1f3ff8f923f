import { openLedger } from '../support/ledger';

const BATCH_SIZES = [7, 1000];

/** Two instances on one store, and the clock that they share. Each starts when it is first needed. */
export class Cluster {
  instances = [];
  now = 0;

  /** With `hasThreads`, the first instance writes through threads as a server does. They are slow to start. */
  constructor(settings, hasThreads) {
    this.settings = settings;
    this.hasThreads = hasThreads;
  }

  async instance(n) {
    if (!this.instances[n]) {
      const mayBlock = n === 1 || !this.hasThreads;
      const ledger = await openLedger(this.settings, { mayBlock, clock: () => ++this.now });
      const projector = ledger
        .tenant()
        .newProjector({ maxBatchEvents: BATCH_SIZES[n], usersPerChunk: 2 });
      const tenant = (name) => Object.assign(ledger.tenant(name), { projector });
      this.instances[n] = { ...ledger, tenant };
    }
    return this.instances[n];
  }

  async lose(numbers = [0, 1]) {
    for (const n of numbers) {
      await this.instances[n]?.close();
      this.instances[n] = undefined;
    }
  }
}
