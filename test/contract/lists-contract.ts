import fc from 'fast-check';
import { believed } from '../support/agreement';
import { verifyLedger } from '../support/audit';
import { day, event } from '../support/events';
import { seeded } from '../support/histories';
import { codeTenant, readers, table } from '../support/lists';

const USERS = ['ann', 'bob', 'cy'];
const DAYS = [1, 2, 3, 4, 5, 6, 7, 8, 9];
const user = fc.constantFrom(...USERS);
// Lists and events have days of their own, since at one instant the order of arrival decides.
const listDay = fc.constantFrom(2, 4, 6, 8);
const eventDay = fc.constantFrom(1, 3, 5, 7);

const step = fc.oneof(
  {
    weight: 6,
    arbitrary: fc.record({
      list: fc.constantFrom('hr', 'hr', 'hr', 'it'),
      date: listDay,
      direct: fc.subarray(USERS),
      members: fc.subarray(USERS),
      isNested: fc.boolean(),
    }),
  },
  { weight: 2, arbitrary: fc.record({ undo: fc.nat(20) }) },
  {
    weight: 3,
    arbitrary: fc.record({
      type: fc.constantFrom('role.granted', 'role.revoked', 'group.member-removed'),
      date: eventDay,
      user,
    }),
  },
);

const filesOf = ({ direct, members, isNested }) => [
  table('user,group,space,role', [...direct.map((each) => `${each},,app,read`), ',all,app,read']),
  table(
    'user,group',
    members.map((each) => `${each},team`),
  ),
  table('group,parent_group', [isNested ? 'team,all' : 'team,']),
];

/** Each list is what its last date says, less what an event has taken away since. */
function allowedOn(date, lists, events) {
  const due = (items) => items.filter((each) => each.date <= date).sort((a, b) => a.date - b.date);
  const current = [...new Map(due(lists).map((each) => [each.list, each])).values()];
  return USERS.filter((each) => {
    const own = due(events).filter(({ user }) => user === each);
    const listed = (field, ending) =>
      current.some(
        (list) =>
          list[field].includes(each) && !own.some((e) => e.type === ending && e.date > list.date),
      );
    return (
      own.findLast(({ type }) => type.startsWith('role.'))?.type === 'role.granted' ||
      listed('direct', 'role.revoked') ||
      (listed('members', 'group.member-removed') && current.some(({ isNested }) => isNested))
    );
  });
}

const CROWD = Array.from({ length: 8 }, (_, n) => `u${n}`);
const unconfirmed = fc.uniqueArray(
  fc.record({ date: listDay, users: fc.subarray(CROWD), confirmRemovals: fc.constant(false) }),
  { selector: ({ date }) => date, minLength: 2 },
);

export function describeLists(getLedger, runs) {
  test('lists in any order, with events and retractions between, give what each date says', async () => {
    const ledger = getLedger();
    const property = fc.asyncProperty(
      fc.array(fc.noBias(step), { minLength: 4, maxLength: 12, size: 'max' }),
      async (steps) => {
        const tenant = await codeTenant(ledger);
        await tenant.record([event(0, 'space.created', { space: 'app', type: 'repo' })]);
        const lists = [];
        const events = [];
        for (const each of steps) {
          if (each.list) {
            const options = { list: each.list, confirmRemovals: true };
            const { import: id } = await tenant.list(each.date, filesOf(each), options);
            if (id) lists.push({ ...each, id });
          } else if (each.type) {
            const role = { space: 'app', roles: ['read'] };
            const data = {
              user: each.user,
              ...(each.type.startsWith('role.') ? role : { group: 'team' }),
            };
            await tenant.record([event(each.date, each.type, data)]);
            events.push(each);
          } else if (lists.length > 0) {
            const [{ id }] = lists.splice(each.undo % lists.length, 1);
            await tenant.retract({ import: String(id) });
          }
        }
        const feed = await tenant.all('changes', {}, 1000);
        for (const date of DAYS) {
          const wanted = allowedOn(date, lists, events);
          const told = USERS.filter(
            (each) => believed(feed, each, 'app', Date.parse(day(date))).pull,
          );
          expect([date, await tenant.allowed(date), told]).toEqual([date, wanted, wanted]);
        }
        await verifyLedger(ledger.store, tenant.name, []);
      },
    );
    await fc.assert(property, seeded(runs));
  }, 3_600_000);

  test('what is held back depends neither on the order of the lists nor on one taken back', async () => {
    const ledger = getLedger();
    const answersAfter = async (lists, mistake) => {
      const tenant = await codeTenant(ledger);
      await tenant.record([event(0, 'space.created', { space: 'app', type: 'repo' })]);
      const wrong =
        mistake && (await tenant.list(mistake.date, readers([...mistake.users, 'typo'])));
      for (const { date, users } of lists) await tenant.list(date, readers(users));
      if (wrong) await tenant.retract({ import: String(wrong.import) });
      const answers = [await tenant.all('search', { text: 'typo' })];
      for (const date of DAYS) {
        const asked = { space: 'app', action: 'pull', at: day(date) };
        answers.push([await tenant.allowed(date), await tenant.caveats('who', asked)]);
      }
      return answers;
    };
    const mistake = fc.record({ date: fc.constantFrom(...DAYS), users: fc.subarray(CROWD) });
    const property = fc.asyncProperty(
      fc.noBias(unconfirmed),
      fc.noBias(mistake),
      async (lists, wrong) => {
        const inOrder = lists.toSorted((a, b) => a.date - b.date);
        expect(await answersAfter(lists, wrong)).toEqual(await answersAfter(inOrder));
      },
    );
    await fc.assert(property, seeded(runs));
  }, 3_600_000);
}
