import { toPlainEvent } from './event-encoding';

test.each([
  ['space.updated', 'owner', true],
  ['tenant.configured', 'defaultLicense', true],
  ['user.updated', 'groups', true],
  ['app.updated', 'owner', true],
  ['access.used', 'space', true],
  ['user.updated', 'email', false],
  ['license.revoked', 'license', false],
])('a null in %s.%s is kept: %s', (type, field, isKept) => {
  expect(field in toPlainEvent({ type, data: { [field]: null } }).data).toBe(isKept);
});
