import { judgeRemoval } from './removal-status';

const DECIDED = { time: 50, position: 10 };
const held = (from, to, position = 1) => ({ from, to, position });

test.each([
  ['held throughout', [held(0, Infinity)], 'pending'],
  ['one of two routes ended', [held(0, 60), held(10, Infinity)], 'pending'],
  [
    'one route took over at the instant the other ended',
    [held(0, 60), held(60, 200, 11)],
    'pending',
  ],
  ['an end that is still ahead', [held(0, 101)], 'pending'],
  ['a break before the decision', [held(0, 20), held(30, Infinity, 5)], 'pending'],
  ['every route ended', [held(0, 60), held(10, 100)], 'verified'],
  ['a grant that has not begun', [held(0, 60), held(150, Infinity, 12)], 'pending'],
  ['granted again', [held(0, 60), held(70, Infinity, 12)], 'returned'],
  ['granted again, by an event dated earlier', [held(0, 20), held(30, Infinity, 12)], 'returned'],
  ['granted again, and ended again', [held(0, 60), held(70, 80, 12)], 'verified'],
])('%s', (_name, periods, status) => {
  expect(judgeRemoval(periods, DECIDED, 100).status).toBe(status);
});
