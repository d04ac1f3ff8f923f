import { setTimeout as sleep } from 'node:timers/promises';
import { believed } from '../support/agreement';
import { day, event } from '../support/events';
import { naiveReplay } from '../support/naive-replay';
import { allItems, eventually, whocould } from '../support/processes';

export const TENANT = 'acme';
const SPACES = ['s0', 's1', 's2'];
const MOST_BATCHES = 20_000;
const EVENTS_PER_BATCH = 5;

function eventNumber(n) {
  const user = `u${(n * 7) % 41}`;
  const space = SPACES[n % 3];
  const time = 2 + Math.floor(n / 100) - (n % 13 === 0);
  if (n < SPACES.length) return event(1, 'space.created', { space, type: 'managed' });
  if (n % 11 === 0) return event(time, 'licence.assigned', { user, licence: 'professional' });
  return event(time % 600, n % 2 ? 'role.granted' : 'role.revoked', {
    space,
    user,
    roles: ['consumer'],
  });
}

/**
 * Senders that repeat a batch until it is acknowledged, and a consumer of the feed. They talk to
 * whichever servers `current` gives, and note all that they are told.
 */
export class Traffic {
  sent = [];
  receipts = [];
  refusals = [];
  consumed = [];
  cursor = 'start';
  isStopping = false;

  constructor(current, senders = 4) {
    this.current = (n) => current(n).tenant(TENANT);
    this.ended = Promise.all([
      ...Array.from({ length: senders }, (_, n) => this.send(n)),
      this.consume(),
    ]);
  }

  async send(sender) {
    while (!this.isStopping && this.receipts.length < MOST_BATCHES) {
      const batch = Array.from({ length: EVENTS_PER_BATCH }, (_, n) =>
        eventNumber(this.sent.length + n),
      );
      this.sent.push(...batch);
      await eventually(async () => {
        const { status, body } = await this.current(sender).post('events', batch);
        if (status === 200) return this.receipts.push({ batch, ...body });
        this.refusals.push(`${status} ${body.code}`);
        throw new Error(body.detail);
      });
      await sleep(5);
    }
  }

  async consume() {
    while (!this.isStopping)
      await this.readFeed().then(
        () => sleep(20),
        () => sleep(50),
      );
  }

  async readFeed() {
    const { status, body } = await this.current(0).get('changes', {
      after: this.cursor,
      limit: 200,
    });
    if (status === 410) this.refusals.push('the feed was lost');
    if (status !== 200) throw new Error(body.detail);
    this.consumed.push(...body.items);
    this.cursor = body.cursor;
    return body.next;
  }

  /** Waits until more batches have been acknowledged. */
  advances(batches) {
    const wanted = this.receipts.length + batches;
    return eventually(() => expect(this.receipts.length).toBeGreaterThanOrEqual(wanted));
  }

  /** Stops, and holds the ledger against everything that the senders and the consumer were told. */
  async expectNothingLost(env, allowedRefusals = []) {
    this.isStopping = true;
    await this.ended;
    expect(this.refusals.filter((each) => !allowedRefusals.includes(each))).toEqual([]);
    const tenant = this.current(0);
    const all = (route, more) =>
      allItems(tenant, route, { minPosition: this.sent.length, ...more });
    const log = (await eventually(() => all('events'))).map((item) => item.event);
    const idsOf = (events) => events.map(({ id }) => id);
    expect(idsOf(log).sort()).toEqual(idsOf(this.sent).sort());
    for (const { batch, accepted, position } of this.receipts) {
      expect([0, batch.length]).toContain(accepted);
      if (accepted > 0) expect(log.slice(position - accepted, position)).toEqual(batch);
    }

    while (await this.readFeed());
    expect(this.consumed).toEqual(await all('changes'));
    const replay = naiveReplay(log);
    for (const ms of [day(2), day(5), day(40), day(600)].map(Date.parse)) {
      const state = replay.at(ms);
      for (const user of replay.users) {
        for (const space of SPACES)
          expect(believed(this.consumed, user, space, ms)).toEqual(state.decisions(user, space));
      }
    }
    expect(await whocould(['verify'], { env })).toMatchObject({ code: 0, stderr: '' });
  }
}
