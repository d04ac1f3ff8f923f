import { identifyUser } from '@whocould/queries';
import { day, event, finance } from '../support/events';
import { failureOf, openLedger } from '../support/ledger';

let ledger;
beforeAll(async () => (ledger = await openLedger()));

test('a person is the one active user who has their subject, id or email now', async () => {
  const tenant = await ledger.tenantWith([
    ...finance(),
    event(2, 'user.updated', { user: 'ada', subject: 'old|1', email: 'brandt@example.com' }),
    event(3, 'subject.reassigned', { oldSubject: 'old|1', newSubject: 'New|1' }),
    event(2, 'user.updated', { user: 'gone', subject: 'left|1', status: 'disabled' }),
    ...['twin-1', 'twin-2'].map((user) =>
      event(2, 'user.created', { user, email: 'twin@example.com' }),
    ),
  ]);
  const cases = [
    [{ subject: 'new|1', email: 'cleo@example.com' }, 'ada'],
    [{ subject: 'old|1' }, undefined],
    [{ subject: 'other', email: 'CLEO@example.com' }, 'cleo'],
    [{ subject: 'left|1', email: 'cleo@example.com' }, undefined],
    [{ email: 'ada@example.com' }, undefined],
    [{ email: 'twin@example.com' }, undefined],
    [{ email: 'Cleo Marsh' }, undefined],
    [{ user: 'cleo' }, 'cleo'],
    [{ user: 'a\0' }, undefined],
  ];
  for (const [clues, id] of cases) {
    const user = await ledger.reader.read(tenant.name, {}, (snapshot) =>
      identifyUser(snapshot, clues, Date.parse(day(5))),
    );
    expect([clues, user?.id]).toEqual([clues, id]);
  }
});

test('the search for near matches has a budget, and each unknown name is still refused', async () => {
  const users = Array.from({ length: 3000 }, (_, n) =>
    event(1, 'user.created', { user: `person-${n}`, name: `Name ${n}` }),
  );
  const tenant = await ledger.tenantWith([...finance(), ...users]);
  const ask = () =>
    failureOf(tenant.ask('check', { user: 'persn-2999', space: 'finance', action: 'app.open' }));
  const now = jest.spyOn(performance, 'now').mockReturnValue(performance.now());
  try {
    const errors = [];
    for (let n = 0; n < 60; n++) errors.push(await ask());
    expect(new Set(errors.map(({ code }) => code))).toEqual(new Set(['unknown-user']));
    expect(errors[0].details.suggestions[0]).toBe('person-2999');
    expect(errors.at(-1)).toMatchObject({
      details: { suggestions: [] },
      message: expect.stringContaining('Too many'),
    });
    now.mockReturnValue(performance.now() + 1000);
    expect((await ask()).details.suggestions[0]).toBe('person-2999');
  } finally {
    now.mockRestore();
  }
});
