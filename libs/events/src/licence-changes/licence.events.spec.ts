import { validateShape } from '@whocould/validation';
import { LICENCE_EVENTS } from './licence.events';

const assigned = LICENCE_EVENTS['licence.assigned'];

test('a licence is assigned to a user, or to a subject in any letter case', () => {
  expect(assigned.facts({ user: 'Cleo', licence: 'analyzer' })).toEqual([
    { entity: { kind: 'user', id: 'Cleo' }, attribute: 'licence', value: 'analyzer' },
  ]);
  expect(assigned.facts({ subject: 'IDP|Cleo', licence: 'analyzer' })).toMatchObject([
    { entity: { kind: 'subject', id: 'idp|cleo' } },
  ]);
});

test.each([
  [{}, 'is required, unless "subject" is given'],
  [{ user: 'cleo', subject: 'idp|cleo' }, 'cannot be given together with "subject"'],
])('an assignment to %j is refused', (data, message) => {
  expect(validateShape(assigned.shape, { ...data, licence: 'analyzer' }, 'data.')).toEqual([
    { field: 'data.user', message },
  ]);
});
