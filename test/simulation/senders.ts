import { RETRACTION_SOURCE } from '@whocould/domain';
import { RetractionService } from '@whocould/reports';
import { readEntriesBetween } from '@whocould/storage';
import fc from 'fast-check';
import { expectAnswersToAgree, expectViewAndFeedToAgree } from '../support/agreement';
import { verifyLedger } from '../support/audit';
import { erase } from '../support/erasure';
import { day } from '../support/events';
import { dice } from '../support/histories';
import { Actor, deed } from './actor';
import { allEnded } from './saboteur';

const pick = fc.record({ isRepeat: fc.constantFrom(false, false, false, true), index: fc.nat(5) });
const batch = fc.array(pick, { minLength: 1, maxLength: 5 });

const isSent = ({ source }) => source === 'tangle';
/** Stands in the naive replay for an entry that says nothing about access. */
const FILLER = { type: 'access.used', time: day(1), data: {} };

export async function storedEvents({ store, name }) {
  const events = [];
  for await (const entries of readEntriesBetween(store.log, name, 0, await store.log.head(name)))
    events.push(...entries.map(({ event }) => JSON.parse(event)));
  return events;
}

/** The senders of a tangled history, an admin who retracts and erases, and a consumer of the feed. */
export class Senders extends Actor {
  static deeds = [
    deed(16, 'send', { batches: fc.array(batch, { minLength: 1, maxLength: 3 }) }),
    deed(12, 'project'),
    deed(5, 'pause'),
    deed(2, 'rebuild'),
    deed(5, 'consume', { limit: fc.integer({ min: 1, max: 30 }) }),
    deed(2, 'ask', { dice }),
    deed(2, 'erase', { index: fc.nat(50) }),
    deed(3, 'retract', { index: fc.nat(200), count: fc.integer({ min: 1, max: 4 }) }),
  ];

  static covers = [
    ...['send', 'project', 'pause', 'rebuild', 'consume', 'ask', 'erase', 'retract'],
    ...['send cut off', 'erase cut off', 'retract cut off', 'feed read again after an erasure'],
    ...['end date', 'nested group', 'scheduled event', 'retraction as an event'],
  ];

  /** Each batch that was sent, with its receipt if the sender heard one. */
  deliveries = [];
  /** The user of each erasure that was begun. Its reason is its place here. */
  erasing = [];
  /** The ids of the events that the admin has asked to retract. */
  retracted = new Set();
  consumed = [];
  cursor = 'start';

  constructor(name, note, events) {
    super(name, note);
    this.events = events;
    this.unsent = [...events];
  }

  /** Several batches at once, each of new events out of turn and of events sent before. */
  async send({ batches }, tenant) {
    const sending = batches.map(async (picks) => {
      const sent = this.deliveries.flatMap(({ batch }) => batch);
      const batch = picks.flatMap(({ isRepeat, index }) =>
        isRepeat
          ? sent.slice(index % sent.length).slice(0, 1)
          : this.unsent.splice(index % this.unsent.length, 1),
      );
      const delivery = { batch, receipt: undefined };
      this.deliveries.push(delivery);
      delivery.receipt = await tenant.append(batch);
      if (delivery.receipt.accepted > 0) this.noteSent(batch);
    });
    await allEnded(sending);
  }

  noteSent(batch) {
    this.note('send');
    for (const { type, data, scheduled } of batch) {
      if (data.until) this.note('end date');
      if (data.subgroup) this.note('nested group');
      if (scheduled) this.note('scheduled event');
      if (type === 'event.retracted') this.note('retraction as an event');
    }
  }

  async project(_deed, { store, projector }) {
    const head = await store.log.head(this.name);
    if (head === 0) return;
    await projector.advance(this.name, head);
    this.note('project');
  }

  /** A batch gives way at once, and whichever step comes next meets it half done. */
  async pause(_deed, { store, projector }) {
    const head = await store.log.head(this.name);
    if (head === 0) return;
    await projector.advance(this.name, head, { shouldPause: async () => true });
    if (await store.views.read(this.name, async ({ offset }) => offset.paused)) this.note('pause');
  }

  async rebuild(_deed, { store, projector }) {
    if ((await store.log.head(this.name)) === 0) return;
    expect(await projector.rebuild(this.name)).toMatchObject({
      corrections: 0,
      feedRestarted: false,
    });
    this.note('rebuild');
  }

  async retract({ index, count }, tenant) {
    await this.repeatUnanswered(tenant);
    const stored = await storedEvents(tenant);
    const first = index % stored.length;
    const range = stored.slice(first, first + count);
    const ids = range.flatMap((each) =>
      isSent(each) && each.type !== 'event.retracted' ? each.id : [],
    );
    if (ids.length === 0) return;
    const before = [...this.retracted].sort();
    for (const id of ids) this.retracted.add(id);
    const after = [...this.retracted].sort();
    const parameters = { positions: `${first + 1}-${first + range.length}`, reason: 'A slip' };
    const work = async (isRepeat, tenant) => {
      if (isRepeat) expect([before, after]).toContainEqual(await this.storedRetractions(tenant));
      await tenant.catchUp();
      await tenant.app.get(RetractionService).run(this.name, parameters);
      expect(await this.storedRetractions(tenant)).toEqual(after);
    };
    await this.request('retract', work, tenant);
  }

  async storedRetractions(tenant) {
    return (await storedEvents(tenant))
      .flatMap(({ source, data }) => (source === RETRACTION_SOURCE ? data.id : []))
      .sort();
  }

  /** An erasure that is cut off stays so until the end, so that all other steps meet it half done. */
  async erase({ index }, tenant) {
    const users = (await this.log(tenant, 0)).flatMap(({ data }) => data.user ?? []);
    if (users.length === 0) return;
    await this.finishErasure(tenant, this.erasing.push(users[index % users.length]) - 1);
    this.note('erase');
  }

  async finishErasure(tenant, n) {
    await erase(tenant, this.erasing[n], { reason: String(n) });
    expect(await tenant.store.erasures.unfinished(this.name)).toBe(0);
    const stored = await storedEvents(tenant);
    expect(JSON.stringify(stored)).not.toContain(JSON.stringify(this.erasing[n]));
  }

  async consume({ limit }, tenant) {
    if ((await tenant.store.views.position(this.name)) === 0) return;
    const { items, cursor } = await tenant
      .ask('changes', { after: this.cursor, limit })
      .catch((error) => {
        if (!error.details?.resumeAfter) throw error;
        this.note('feed read again after an erasure');
        this.consumed = [];
        return tenant.ask('changes', { limit });
      });
    this.consumed.push(...items);
    this.cursor = cursor;
    if (items.length > 0) this.note('consume');
  }

  /** Midway, the views must be those of the log up to their position. */
  async ask({ dice }, tenant) {
    const { views } = tenant.store;
    const position = await views.position(this.name);
    const lastErasure = await views.read(this.name, async (own) => own?.offset.lastErasure ?? 0);
    await expectAnswersToAgree(tenant, await this.log(tenant, lastErasure), dice, {}, position);
    if (position > 0) this.note('ask');
  }

  /** A function from a user's first id to the one that the erasures up to a position have left. */
  renamer(stored, lastErasure = Infinity) {
    const pseudonyms = new Map(
      stored
        .filter(({ type }, n) => type === 'person.erased' && n < lastErasure)
        .map(({ data }) => [this.erasing[data.reason], data.user]),
    );
    return (user) => pseudonyms.get(user) ?? user;
  }

  /** The events as they were sent, in the order of the log. Only the ids erased up to a position are changed. */
  async log(tenant, lastErasure = Infinity) {
    const stored = await storedEvents(tenant);
    const rename = this.renamer(stored, lastErasure);
    const sent = new Map(this.events.map((event) => [event.id, event]));
    return stored.map((event) => {
      if (event.source === RETRACTION_SOURCE) return { ...event, time: FILLER.time };
      if (!isSent(event)) return FILLER;
      const { data, ...envelope } = sent.get(event.id);
      const named = ['user', 'owner'].filter((field) => data[field]);
      const renamed = Object.fromEntries(named.map((field) => [field, rename(data[field])]));
      return { ...envelope, data: { ...data, ...renamed } };
    });
  }

  async expectReceiptsToHold(tenant) {
    const positions = new Map((await this.log(tenant)).map(({ id }, n) => [id, n + 1]));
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

  /** The faults end, everyone repeats what went unanswered, and nothing else is mended. */
  async settle(first, second) {
    await this.expectReceiptsToHold(first);
    for (const { batch } of this.deliveries.filter(({ receipt }) => !receipt)) {
      this.note('send cut off');
      await first.append(batch);
    }
    await first.append(this.unsent);
    await this.repeatUnanswered(second);
    if (await first.store.erasures.unfinished(this.name)) this.note('erase cut off');
    for (const n of this.erasing.keys()) await this.finishErasure(first, n);
  }

  async check(first, second, dice) {
    await second.catchUp();
    const log = await this.log(first);
    const byId = (events) => events.toSorted((a, b) => a.id.localeCompare(b.id));
    const stored = (await storedEvents(first)).filter(isSent);
    // An erasure changes some of the data. That the rest means the same is shown by the answers.
    const comparable = (events) =>
      byId(events).map((each) =>
        this.erasing.length > 0 ? { ...each, data: Object.keys(each.data) } : each,
      );
    expect(comparable(stored)).toEqual(comparable(JSON.parse(JSON.stringify(this.events))));
    expect(await this.storedRetractions(first)).toEqual([...this.retracted].sort());
    await expectViewAndFeedToAgree(first, log);
    await expectAnswersToAgree(second, log, dice);
    await expectAnswersToAgree(first, log, dice, { atPosition: 1 + (dice[6] % log.length) });
    await this.consume({ limit: 10_000 }, second);
    expect(JSON.stringify(this.consumed)).toBe(
      JSON.stringify(await first.all('changes', {}, 10_000)),
    );
    expect(await verifyLedger(first.store, this.name, [])).toMatchObject({ viewsTo: log.length });
  }
}
