import { ReviewsService, verifyPackage } from '@whocould/reviews';
import fc from 'fast-check';
import { day } from '../support/events';
import { naiveReplay } from '../support/naive-replay';
import { ADMIN, reviewOf } from '../support/reviews';
import { Actor, deed } from './actor';
import { allEnded } from './saboteur';
import { storedEvents } from './senders';

const BOTH = { needsBoth: true };
const choices = fc.array(fc.tuple(fc.nat(50), fc.constantFrom('keep', 'revoke')), {
  minLength: 1,
  maxLength: 3,
});

/** Reviews the senders' tenant. Two admins decide at once, each on an instance of their own. */
export class Reviewers extends Actor {
  static deeds = [
    deed(
      7,
      'decide',
      { on: fc.integer({ min: 8, max: 17 }), both: fc.tuple(choices, choices) },
      BOTH,
    ),
    deed(1, 'close', {}, BOTH),
  ];

  static covers = [
    ...['start a review', 'decide', 'close'].flatMap((verb) => [verb, `${verb} cut off`]),
    'decisions on two instances at once',
  ];

  /** Each with its items' ids, and with the decisions that were made. A reason is given only once. */
  reviews = [];

  constructor(name, note, senders) {
    super(name, note);
    this.senders = senders;
  }

  get open() {
    return this.reviews.find(({ isClosed, items }) => !isClosed && items.length > 0);
  }

  async start(on, tenant) {
    const log = await this.senders.log(tenant);
    if (
      log.length === 0 ||
      naiveReplay(log)
        .at(Date.parse(day(on)))
        .holdings().length === 0
    )
      return;
    const name = `Review ${this.reviews.length}`;
    const started = async (tenant) =>
      (await storedEvents(tenant)).filter(
        ({ type, data }) => type === 'review.started' && data.name === name,
      );
    // A start has no id by which a repeat could be known, so the admin looks before starting again.
    const work = async (_isRepeat, tenant) => {
      if ((await started(tenant)).length === 0)
        await tenant.app
          .get(ReviewsService)
          .start(this.name, { name, due: day(40), at: day(on) }, ADMIN);
      const [{ id, data }, ...others] = await started(tenant);
      expect(others).toEqual([]);
      await tenant.catchUp();
      const items = await reviewOf(tenant, id).items(ADMIN, { limit: '1000' });
      this.reviews.push({ id, start: data, items: items.map((item) => item.id), made: [] });
    };
    await this.request('start a review', work, tenant);
  }

  async decide({ on, both }, ...tenants) {
    await this.repeatUnanswered(...tenants);
    if (!this.open) await this.start(on, tenants[0]);
    const review = this.open;
    if (!review) return;
    // Each admin has every other item, so the outcome does not depend on who is first.
    const requests = both.map((picks, side) => {
      const own = review.items.filter((_, n) => n % 2 === side);
      const chosen = new Map(picks.map(([n, decision]) => [own[n % own.length], decision]));
      chosen.delete(undefined);
      return [...chosen].map(([item, decision]) => {
        const reason = `Reason ${review.made.length}`;
        return review.made[review.made.push({ item, decision, reason }) - 1];
      });
    });
    const work = async (isRepeat, ...tenants) => {
      const before = isRepeat ? await this.storedReasons(tenants[0], review) : [];
      const deciding = requests.map(async (decisions, side) => {
        const missing = decisions.filter(({ reason }) => !before.includes(reason)).length;
        expect([0, decisions.length]).toContain(missing);
        const { recorded } = await reviewOf(tenants[side], review.id).decide(decisions);
        expect(recorded).toBe(missing);
      });
      await allEnded(deciding);
    };
    await this.request('decide', work, ...tenants);
    if (requests[1].length > 0) this.note('decisions on two instances at once');
  }

  async close(_deed, ...tenants) {
    await this.repeatUnanswered(...tenants);
    const review = this.open;
    if (!review) return;
    const work = async (isRepeat, tenant) => {
      await reviewOf(tenant, review.id)
        .close()
        .catch((error) => {
          if (!isRepeat || error.code !== 'review-closed') throw error;
        });
      review.isClosed = true;
    };
    await this.request('close', work, ...tenants);
  }

  async storedReasons(tenant, { id }) {
    return (await storedEvents(tenant))
      .filter(({ type, source }) => type === 'review.decided' && source.endsWith(id))
      .map(({ data }) => data.reason);
  }

  settle(...tenants) {
    return this.repeatUnanswered(...tenants);
  }

  async check(...tenants) {
    const log = await this.senders.log(tenants[0]);
    for (const review of this.reviews) {
      const reasons = review.made.map(({ reason }) => reason);
      expect((await this.storedReasons(tenants[0], review)).sort()).toEqual(reasons.sort());
      const last = review.items.map((id) => review.made.findLast(({ item }) => item === id));
      for (const tenant of tenants.slice(0, 2)) {
        const items = await reviewOf(tenant, review.id).items(ADMIN, { limit: '1000' });
        expect(items.map(({ id, decision, reason }) => [id, decision, reason]).sort()).toEqual(
          review.items
            .map((id, n) => [id, last[n]?.decision ?? null, last[n]?.reason ?? null])
            .sort(),
        );
        expectPopulation(items, log, review.start);
      }
      if (!review.isClosed) continue;
      const count = (wanted) => last.filter((each) => each?.decision === wanted).length;
      const { bytes, keys } = await reviewOf(tenants[0], review.id).package();
      expect(verifyPackage(bytes, keys).review.closedBy()).toMatchObject({
        kept: count('keep'),
        revoked: count('revoke'),
        undecided: count(undefined),
      });
    }
  }
}

/** Every item was held, and whatever was held in person has an item. What everyone holds shares one. */
function expectPopulation(items, log, { at, position }) {
  const held = naiveReplay(log.slice(0, position)).at(Date.parse(at)).holdings();
  const placeOf = (holding) => {
    const [user, space, , resource] = holding.replace('auth0|', 'auth0 ').split('|');
    return [user.replace('auth0 ', 'auth0|'), space, resource].join();
  };
  const listed = items.flatMap(({ user, space, resource }) =>
    user ? [user, space, resource].join() : [],
  );
  expect(held.map(placeOf)).toEqual(expect.arrayContaining(listed));
  expect(listed).toEqual(
    expect.arrayContaining(held.filter((each) => each.endsWith('|')).map(placeOf)),
  );
}
