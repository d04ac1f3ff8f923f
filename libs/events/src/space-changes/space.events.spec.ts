import { SPACE_EVENTS } from './space.events';

const updated = SPACE_EVENTS['space.updated'];
const attributesOf = (data) =>
  updated.facts({ space: 'finance', ...data }).map(({ attribute }) => attribute);

test('an update changes only what it names, and a null owner ends the ownership', () => {
  expect(attributesOf({ name: 'Finance' })).toEqual(['mention']);
  expect(attributesOf({ type: 'shared' })).toEqual(['type']);
  expect(attributesOf({ owner: null })).toEqual(['owner']);
});

test('an end date needs an owner whose ownership it ends', () => {
  const data = { space: 'finance', until: '2026-03-01T00:00:00Z' };
  expect(updated.check(data)).toMatchObject([{ field: 'data.until' }]);
  expect(updated.check({ ...data, owner: 'ada' })).toEqual([]);
});
