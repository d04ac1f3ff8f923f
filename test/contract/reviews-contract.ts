import { createLedgerContext } from '@whocould/ledger';
import { readSettings } from '@whocould/config';
import { verifyPackage } from '@whocould/reviews';
import { verifyLedger } from '../support/audit';
import { company, event } from '../support/events';
import { ADMIN, reviewer, reviewOf, startReview } from '../support/reviews';

const STAFF = Array.from({ length: 1500 }, (_, n) => `user-${n}`);

export function describeReviews(ledger) {
  describe('a review', () => {
    let acme, first, second;
    beforeAll(async () => {
      const grants = STAFF.map((user, n) =>
        event(2, 'role.granted', { space: n % 2 ? 'finance' : 'sales', user, roles: ['consumer'] }),
      );
      acme = await ledger().tenantWith([...company(), ...grants]);
      first = await startReview(acme);
      // Another instance shares the store, and nothing in memory.
      const app = await createLedgerContext({ store: acme.store, settings: readSettings({}, {}) });
      second = reviewOf({ app, name: acme.name }, first.id);
    });

    const decideOneByOne = (review, items, actor) =>
      Promise.allSettled(
        items.map(({ id }) => review.decide([{ item: id, decision: 'keep' }], actor)),
      );

    test('loses nothing when two reviewers decide at once on two instances', async () => {
      const [ada, ben] = await Promise.all(
        ['ada', 'ben'].map((user) => first.items(reviewer(user), { limit: '15' })),
      );
      const results = await Promise.all([
        decideOneByOne(first, ada, reviewer('ada')),
        decideOneByOne(second, ben, reviewer('ben')),
      ]);
      expect(results.flat().filter(({ status }) => status === 'rejected')).toEqual([]);
      for (const review of [first, second])
        expect((await review.show()).totals).toEqual({
          items: 1507,
          kept: 30,
          revoked: 0,
          undecided: 1477,
        });
    });

    test('counts exactly the decisions that were accepted while it closed', async () => {
      const items = await first.items(reviewer('ada'), { decision: 'undecided', limit: '10' });
      const [results] = await Promise.all([decideOneByOne(first, items, ADMIN), second.close()]);
      const refused = results.filter(({ status }) => status === 'rejected');
      expect(refused.filter(({ reason }) => reason.code !== 'review-closed')).toEqual([]);
      const { bytes, keys } = await first.package();
      const { review } = verifyPackage(bytes, keys);
      expect(review.closedBy().kept).toBe(40 - refused.length);
      expect(
        review.entries.filter(({ type }) => type === 'review.items-listed').length,
      ).toBeGreaterThan(1);
      await verifyLedger(acme.store, acme.name, keys);
    });
  });
}
