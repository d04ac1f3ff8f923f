import { readEntriesBetween } from '@whocould/storage';
import { expectAnswersToAgree, expectViewAndFeedToAgree } from '../support/agreement';
import { verifyLedger } from '../support/audit';
import { openLedger } from '../support/ledger';
import { newTenant } from '../support/scratch';
import { isSabotage } from './saboteur';

/** Two instances on one store, the senders of one tenant's events, and a consumer of its feed. */
export class World {
  name = newTenant();
  instances = [];
  /** Each batch that was sent, with its receipt if the sender heard one. */
  deliveries = [];
  consumed = [];
  cursor = 'start';

  constructor(settings, events) {
    this.settings = settings;
    this.events = events;
    this.unsent = [...events];
  }

  /** The second instance writes as a server's projector does, on its own thread. */
  async instance(n) {
    if (!this.instances[n]) {
      const { tenant } = await openLedger(this.settings, { mayBlock: n === 1 });
      const instance = tenant(this.name);
      instance.projector = instance.newProjector({ maxBatchEvents: [7, 1000][n] });
      this.instances[n] = instance;
    }
    return this.instances[n];
  }

  async lose(n) {
    await this.instances[n]?.store.close();
    this.instances[n] = undefined;
  }

  /** Several batches at once, each of new events out of turn and of events sent before. */
  async send(instance, { batches }) {
    const sending = batches.map(async (picks) => {
      const sent = this.deliveries.flatMap(({ batch }) => batch);
      const batch = picks.flatMap(({ isRepeat, index }) =>
        isRepeat
          ? sent.slice(index % sent.length).slice(0, 1)
          : this.unsent.splice(index % this.unsent.length, 1),
      );
      const delivery = { batch, receipt: undefined };
      this.deliveries.push(delivery);
      delivery.receipt = await instance.append(batch);
    });
    for (const { reason } of await Promise.allSettled(sending)) {
      if (reason && !isSabotage(reason)) throw reason;
    }
  }

  async project({ store, projector }) {
    const head = await store.log.head(this.name);
    if (head > 0) await projector.advance(this.name, head);
  }

  async rebuild({ store, projector }) {
    if ((await store.log.head(this.name)) === 0) return;
    expect(await projector.rebuild(this.name)).toMatchObject({
      corrections: 0,
      feedRestarted: false,
    });
  }

  async consume(instance, { limit }) {
    if ((await instance.store.views.position(this.name)) === 0) return;
    const { items, cursor } = await instance.ask('changes', { after: this.cursor, limit });
    this.consumed.push(...items);
    this.cursor = cursor;
  }

  /** Midway, the views must be those of the log up to their position. */
  async ask(instance, { dice }) {
    const position = await instance.store.views.position(this.name);
    await expectAnswersToAgree(instance, await this.log(instance), dice, {}, position);
  }

  async log({ store }) {
    const events = [];
    const head = await store.log.head(this.name);
    for await (const entries of readEntriesBetween(store.log, this.name, 0, head))
      events.push(...entries.map(({ event }) => JSON.parse(event)));
    return events;
  }

  async expectReceiptsToHold(instance) {
    const positions = new Map((await this.log(instance)).map(({ id }, n) => [id, n + 1]));
    const claimed = [];
    for (const { batch, receipt } of this.deliveries.filter((each) => each.receipt)) {
      const { accepted, duplicates, position } = receipt;
      const found = batch.map(({ id }) => positions.get(id) ?? Infinity);
      expect(Math.max(0, ...found)).toBeLessThanOrEqual(position);
      expect(accepted + duplicates).toBe(batch.length);
      const own = Array.from({ length: accepted }, (_, n) => position - n);
      expect(found).toEqual(expect.arrayContaining(own));
      claimed.push(...own);
    }
    expect(new Set(claimed).size).toBe(claimed.length);
  }

  /** The faults end, the senders repeat what went unanswered, and nothing else is mended. */
  async settle(dice) {
    const first = await this.instance(0);
    const second = await this.instance(1);
    await this.expectReceiptsToHold(first);
    for (const { batch } of this.deliveries.filter(({ receipt }) => !receipt))
      await first.append(batch);
    await first.append(this.unsent);
    await second.projector.catchUp(this.name);

    const log = await this.log(first);
    const byId = (events) => events.toSorted((a, b) => a.id.localeCompare(b.id));
    expect(byId(log)).toEqual(byId(JSON.parse(JSON.stringify(this.events))));
    await expectViewAndFeedToAgree(first, log);
    await expectAnswersToAgree(second, log, dice);
    const atPosition = 1 + (dice[6] % log.length);
    await expectAnswersToAgree(first, log, dice, { atPosition });
    await this.consume(second, { limit: 10_000 });
    expect(this.consumed).toEqual(await first.all('changes', {}, 10_000));
    expect(await verifyLedger(first.store, this.name, [])).toMatchObject({ viewsTo: log.length });
  }
}
