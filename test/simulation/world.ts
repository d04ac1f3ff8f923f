import { readEntriesBetween } from '@whocould/storage';
import { expectAnswersToAgree, expectViewAndFeedToAgree } from '../support/agreement';
import { verifyLedger } from '../support/audit';
import { erase } from '../support/erasure';
import { openLedger } from '../support/ledger';
import { newTenant } from '../support/scratch';
import { isSabotage } from './saboteur';

const isOwn = ({ source }) => source.startsWith('whocould/erase');

/** Two instances on one store, the senders of one tenant's events, and a consumer of its feed. */
export class World {
  name = newTenant();
  instances = [];
  /** Each batch that was sent, with its receipt if the sender heard one. */
  deliveries = [];
  /** The user of each erasure that was begun. Its reason is its place here. */
  erasing = [];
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

  async erase(instance, { index }) {
    const users = (await this.log(instance, 0)).flatMap(({ data }) => data.user ?? []);
    if (users.length > 0)
      await this.finishErasure(instance, this.erasing.push(users[index % users.length]) - 1);
  }

  async finishErasure(instance, n) {
    await erase(instance, this.erasing[n], { reason: String(n) }).catch((error) => {
      throw error.code === 'erasure-unfinished' ? error.cause : error;
    });
    expect(await instance.store.erasures.unfinished(this.name)).toBe(0);
    const named = (await this.stored(instance)).flatMap(({ data }) => [data.user, data.owner]);
    expect(named).not.toContain(this.erasing[n]);
  }

  async consume(instance, { limit }) {
    if ((await instance.store.views.position(this.name)) === 0) return;
    const { items, cursor } = await instance
      .ask('changes', { after: this.cursor, limit })
      .catch((error) => {
        if (!error.details?.resumeAfter) throw error;
        this.consumed = [];
        return instance.ask('changes', { limit });
      });
    this.consumed.push(...items);
    this.cursor = cursor;
  }

  /** Midway, the views must be those of the log up to their position. */
  async ask(instance, { dice }) {
    const position = await instance.store.views.position(this.name);
    const lastErasure = await instance.store.views.read(
      this.name,
      async (views) => views?.offset.lastErasure ?? 0,
    );
    await expectAnswersToAgree(instance, await this.log(instance, lastErasure), dice, {}, position);
  }

  /** The events as they were sent, in the order of the log. Only the ids erased up to a position are changed. */
  async log(instance, lastErasure = Infinity) {
    const stored = await this.stored(instance);
    const pseudonyms = new Map(
      stored
        .filter(({ type }, n) => type === 'person.erased' && n < lastErasure)
        .map(({ data }) => [this.erasing[data.reason], data.user]),
    );
    const rename = (field, value) =>
      (['user', 'owner'].includes(field) && pseudonyms.get(value)) || value;
    const sent = new Map(this.events.map((event) => [event.id, event]));
    return stored.map((event) =>
      isOwn(event)
        ? { ...event, data: {} }
        : JSON.parse(JSON.stringify(sent.get(event.id)), rename),
    );
  }

  async stored({ store }) {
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
    for (const n of this.erasing.keys()) await this.finishErasure(first, n);
    await second.projector.catchUp(this.name);

    const log = await this.log(first);
    const byId = (events) => events.toSorted((a, b) => a.id.localeCompare(b.id));
    const stored = (await this.stored(first)).filter((event) => !isOwn(event));
    // An erasure changes some of the data. That the rest means the same is shown by the answers.
    const comparable = (events) =>
      byId(events).map((each) =>
        this.erasing.length > 0 ? { ...each, data: Object.keys(each.data) } : each,
      );
    expect(comparable(stored)).toEqual(comparable(JSON.parse(JSON.stringify(this.events))));
    await expectViewAndFeedToAgree(first, log);
    await expectAnswersToAgree(second, log, dice);
    const atPosition = 1 + (dice[6] % log.length);
    await expectAnswersToAgree(first, log, dice, { atPosition });
    await this.consume(second, { limit: 10_000 });
    expect(this.consumed).toEqual(await first.all('changes', {}, 10_000));
    expect(await verifyLedger(first.store, this.name, [])).toMatchObject({ viewsTo: log.length });
  }
}
