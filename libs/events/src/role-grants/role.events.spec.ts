import { HELD } from '@whocould/domain';
import { validateShape } from '@whocould/validation';
import { ROLE_EVENTS } from './role.events';

const CLEO = { user: 'cleo', space: 'finance' };
const factsOf = (type, data) => ROLE_EVENTS[type].facts({ ...CLEO, ...data });

test('a role that is listed twice is one fact, which carries the end date', () => {
  const until = '2026-03-01T00:00:00Z';
  expect(factsOf('role.granted', { roles: ['consumer', 'consumer'], until })).toMatchObject([
    { attribute: 'role', item: 'consumer', value: HELD, until: Date.parse(until) },
  ]);
});

test('a revocation without roles takes all of them, and one with an empty list is refused', () => {
  expect(factsOf('role.revoked', {})).toMatchObject([{ attribute: 'roles-cleared' }]);
  expect(validateShape(ROLE_EVENTS['role.revoked'].shape, { ...CLEO, roles: [] }, 'data.')).toEqual(
    [{ field: 'data.roles', message: 'must not be an empty list' }],
  );
});

test('setting roles clears the others', () => {
  expect(factsOf('role.set', { roles: ['consumer'] })).toMatchObject([
    { attribute: 'roles-cleared' },
    { attribute: 'role', item: 'consumer', value: HELD },
  ]);
});
