import { findTimestampError } from './time';

test.each(['2024-02-29T00:00:00Z', '2026-03-01T09:00:00.123456+05:30'])(
  '%s is a timestamp',
  (text) => {
    expect(findTimestampError(text)).toBeUndefined();
  },
);

test.each([
  ['2026-03-01', 'must be a time'],
  ['2026-03-01T09:00:00', 'has no time zone'],
  ['2026-02-30T00:00:00Z', 'does not exist'],
  ['2100-02-29T00:00:00Z', 'does not exist'],
  ['2026-03-01T24:00:00Z', 'does not exist'],
  ['9999-12-31T23:00:00-02:00', 'lies outside'],
])('%s is refused', (text, cause) => {
  expect(findTimestampError(text)).toContain(cause);
});
