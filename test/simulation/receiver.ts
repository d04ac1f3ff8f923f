import { WebhookService } from '@whocould/webhooks';
import fc from 'fast-check';
import { LEASE_MS } from '../../libs/webhooks/src/webhook-delivery';
import { DeliveryError } from '../../libs/webhooks/src/webhook-sender';
import { naiveReplay } from '../support/naive-replay';
import { deliverRound, RECEIVER_HOST, receiveWith } from '../support/webhooks';
import { Actor, deed } from './actor';
import { isSabotage } from './saboteur';
import { storedEvents } from './senders';

const LONGER_THAN_ANY_PAUSE_MS = 600_000;
const MISHAPS = ['refusal', 'lost reply', 'stall'];

const sequenceOf = (cursor) => Number(cursor.split('-')[1]);

/** A webhook on the senders' tenant, and its receiver, which has mishaps of its own. */
export class Receiver extends Actor {
  static deeds = [
    deed(
      9,
      'deliver',
      {
        format: fc.constantFrom('cloudevents', 'cloudevents', 'slack'),
        isFiltered: fc.constantFrom(false, false, true),
        mishap: fc.constantFrom(undefined, ...MISHAPS),
        after: fc.nat(2),
        waits: fc.constantFrom(true, true, true, false),
      },
      { needsBoth: true },
    ),
  ];

  static covers = [
    ...['subscribe', 'subscribe cut off', 'deliver', 'message repeated', 'date that came'],
    ...MISHAPS.map((mishap) => `receiver's ${mishap}`),
    'webhook told of an erasure',
  ];

  webhook = undefined;
  received = [];

  constructor(name, note, { senders, cluster, saboteur }) {
    super(name, note);
    Object.assign(this, { senders, cluster, saboteur, startedAt: cluster.now });
  }

  async subscribe({ format, isFiltered }, tenant) {
    if ((await tenant.store.log.head(this.name)) === 0) return;
    // A webhook has no id by which a repeat could be known, so the admin looks before making it again.
    const work = async (_isRepeat, tenant) => {
      const find = async () => (await tenant.store.webhooks.list(this.name))[0];
      if (!(await find())) {
        await tenant.catchUp();
        const feed = await tenant.all('changes', {}, 10_000);
        const firstIds = (await this.senders.log(tenant, 0)).flatMap(({ data }) => data.user ?? []);
        const rename = this.senders.renamer(await storedEvents(tenant));
        const known = feed.map(({ user }) => user);
        const user = isFiltered ? firstIds.find((id) => known.includes(rename(id))) : undefined;
        this.wish = { format, user, after: feed.length };
        const options = {
          url: `http://${RECEIVER_HOST}/`,
          format,
          whenDue: true,
          user: rename(user),
        };
        await tenant.app.get(WebhookService).create(this.name, options, 'admin');
      }
      this.webhook = { ...this.wish, id: (await find()).id };
    };
    await this.request('subscribe', work, tenant);
  }

  /** Both instances look for work at once, as two servers do. */
  async deliver(deed, tenant, other) {
    await this.repeatUnanswered(tenant);
    if (!this.webhook) return this.subscribe(deed, tenant);
    if (deed.waits) this.cluster.now += LONGER_THAN_ANY_PAUSE_MS;
    await tenant.catchUp();
    let left = deed.after;
    const errors = [];
    const round = async (instance) => errors.push(...(await deliverRound(instance)));
    const receive = async (message, rival) => {
      if (this.saboteur.hasCrashed()) throw new Error('sabotage: the process is dead');
      const mishap = left-- === 0 && deed.mishap;
      if (mishap) this.note(`receiver's ${mishap}`);
      if (mishap === 'stall') {
        // The lease runs out while the message is under way, and the other instance takes over.
        this.cluster.now += LEASE_MS + 1;
        await round(rival);
      }
      if (mishap !== 'refusal') this.received.push(message.event);
      if (mishap && mishap !== 'stall') throw new DeliveryError(mishap);
      this.note('deliver');
    };
    receiveWith(tenant, (message) => receive(message, other));
    receiveWith(other, (message) => receive(message, tenant));
    await Promise.all([round(tenant), round(other)]);

    // A filter gets its pseudonym only when the erasure finishes.
    const isErasing = (await tenant.store.erasures.unfinished(this.name)) > 0;
    const isExpected = (error) =>
      error instanceof DeliveryError ||
      isSabotage(error) ||
      (isErasing && error.code === 'unknown-user');
    expect(errors.filter((error) => !isExpected(error))).toEqual([]);
  }

  async settle(tenant, other) {
    await this.repeatUnanswered(tenant);
    if (this.webhook) await this.deliver({ waits: true }, tenant, other);
  }

  async check(tenant) {
    if (!this.webhook) return;
    const user = this.senders.renamer(await storedEvents(tenant))(this.webhook.user);
    const feed = await tenant.all('changes', { user }, 10_000);
    const firsts = new Map();
    for (const event of this.received) {
      if (firsts.has(event.id)) this.note('message repeated');
      else firsts.set(event.id, event);
    }
    const messages = [...firsts.values()];
    this.expectEveryChangeInOrder(messages, feed);
    this.expectEveryDate(messages, await this.senders.log(tenant), user);
    const service = tenant.app.get(WebhookService);
    expect((await service.list(this.name)).items).toMatchObject([{ status: 'ok', backlog: 0 }]);
  }

  /** After an erasure a program gets the new feed from its start, and a chat carries on where it was. */
  expectEveryChangeInOrder(messages, feed) {
    const restart = messages.findLastIndex(({ type }) => type === 'feed.restarted');
    if (restart >= 0) this.note('webhook told of an erasure');
    const changesFrom = (start) =>
      messages.slice(start).flatMap(({ type, data }) => (type === 'access.changed' ? data : []));
    const sinceRestart = changesFrom(restart + 1);
    const isAfresh = restart >= 0 && this.webhook.format === 'cloudevents';
    const wanted = feed.filter(({ cursor }) => isAfresh || sequenceOf(cursor) > this.webhook.after);
    if (restart < 0 || isAfresh) {
      expect(JSON.stringify(sinceRestart)).toBe(JSON.stringify(wanted));
      return;
    }
    const sequences = (changes) => [...new Set(changes.map(({ cursor }) => sequenceOf(cursor)))];
    expect(sequences(changesFrom(0))).toEqual(sequences(wanted));
  }

  /** Each pair is told once of each instant ahead at which its decisions change, the earliest first. */
  expectEveryDate(messages, log, onlyUser) {
    const { at, times, users, spaces } = naiveReplay(log);
    const wanted = [];
    for (const ms of times.filter((time) => time > this.startedAt))
      for (const user of onlyUser ? [onlyUser] : users)
        for (const space of spaces) {
          const [before, after] = [ms - 1, ms].map((time) => at(time).decisions(user, space));
          const actions = Object.keys({ ...before, ...after });
          const changed = actions.filter((action) => before[action] !== after[action]);
          if (changed.length > 0)
            wanted.push([new Date(ms).toISOString(), user, space, ...changed.sort()].join());
        }
    const dates = messages.flatMap(({ type, data }) => (type === 'access.took-effect' ? data : []));
    const told = dates.map(({ at, user, space, gained, lost, uncertain }) =>
      [at, user, space, ...[...gained, ...lost, ...uncertain].sort()].join(),
    );
    expect(told.sort()).toEqual(wanted.sort());
    expect(dates.map(({ at }) => at)).toEqual(dates.map(({ at }) => at).sort());
    if (dates.length > 0) this.note('date that came');
  }
}
