import { USER_EVENTS } from './user.events';

test('a list of groups replaces all memberships, even when it is empty', () => {
  const factsOf = (groups) => USER_EVENTS['user.updated'].facts({ user: 'cleo', groups });
  expect(factsOf([])).toMatchObject([{ attribute: 'memberships-cleared' }]);
  expect(factsOf(['sales', 'sales'])).toMatchObject([
    { attribute: 'memberships-cleared' },
    { attribute: 'member', target: { kind: 'group', id: 'sales' } },
  ]);
});

test('a subject that is reassigned only to another letter case stays the same', () => {
  expect(
    USER_EVENTS['subject.reassigned'].facts({ oldSubject: 'IDP|a', newSubject: 'idp|A' }),
  ).toEqual([]);
});
