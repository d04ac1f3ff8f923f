import { ID, Required, TEXT } from '@whocould/validation';
import { collectContents, contentOfField } from './event-fields';

// Entries that were redacted earlier must go on matching their redeliveries, so these cannot change.
test.each([
  ['user', 'user owner reviewer'],
  ['subject', 'subject oldSubject newSubject'],
  ['event', 'source id'],
  ['text', 'name email resourceName reason warnings message'],
  [
    'kept',
    `space spaces group subgroup groups resource app role roles tenantRoles permissions impliedPermissions
    licence license defaultLicence type spaceType status action edition policy from until asOf list version tables
    revealedBy pseudonym salt digests entries kind missing change lastRoles decision lastDecision since at due`,
  ],
])('the fields that hold: %s', (content, names) => {
  expect(names.split(/\s+/).filter((name) => contentOfField(name) !== content)).toEqual([]);
});

test('two fields of one name must hold the same', () => {
  class Named {
    @Required(TEXT) name;
  }
  class Keyed {
    @Required(ID) name;
  }
  expect(() => collectContents([Named, Keyed])).toThrow('Keyed.name is declared as kept');
});
