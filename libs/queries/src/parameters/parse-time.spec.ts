import { parseTime } from './parse-time';

test.each([
  ['2026-03-29', 'Europe/Oslo', false, '2026-03-28T23:00:00Z'],
  ['2026-03-29', 'Europe/Oslo', true, '2026-03-29T22:00:00Z'],
  ['2026-03-01T09:00', 'Asia/Tokyo', false, '2026-03-01T00:00:00Z'],
  ['2026-03-01T09:00:00 02:00', undefined, false, '2026-03-01T07:00:00Z'],
])('%s in %s, as the end of a period: %s', (text, zone, dayEnd, expected) => {
  expect(parseTime('at', text, zone, dayEnd)).toBe(Date.parse(expected));
});

test.each([
  ['2026-03-01T09:00', undefined, 'has no time zone'],
  ['2026-03-29T02:30', 'Europe/Oslo', 'give an offset'],
  ['2026-10-25T02:30', 'Europe/Oslo', 'give an offset'],
  ['yesterday', undefined, 'not a date or a time'],
])('%s in %s is refused', (text, zone, cause) => {
  expect(() => parseTime('at', text, zone)).toThrow(cause);
});
