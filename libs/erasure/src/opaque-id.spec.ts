import { isOpaqueId } from './opaque-id';

test.each([
  '69cbdd10d72000b3a4068a0e',
  '0b227dd2-3823-4a0b-9a29-605d2857ea06',
  'Xk3mPq7RtV2wYb9Zc4Ld-Nf6Hg8Js1Ua',
  'u17',
  'emp-0042',
  '4711',
])('%s is opaque', (id) => {
  expect(isOpaqueId(id, ['Cleo Marsh'])).toBe(true);
});

test.each([
  'cleo',
  'cmarsh2',
  'cleo@example.com',
  'CORP\\zoë',
  'CleopatraMarshWellington1987',
  '王芳',
])('%s is personal', (id) => {
  expect(isOpaqueId(id, [])).toBe(false);
});

test('an id that is also the subject is personal', () => {
  expect(isOpaqueId('E4711', ['e4711'])).toBe(false);
});
