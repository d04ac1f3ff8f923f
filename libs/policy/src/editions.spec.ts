import { hash } from 'node:crypto';
import { loadBuiltInEdition } from './editions';

// Answers of record and stored verdicts rest on these. To change a rule, add an edition.
test.each([
  ['qlik-cloud-1', 'c21557263e01c16b9530da0a0af639aa79888bc7'],
  ['qlik-cloud-2', '11c6f955be0a781a3bd367d06081e6cd1bff9b45'],
])('%s never changes', (name, digest) => {
  const { spaceTypes, licences, adminRoles, actions, rules } = loadBuiltInEdition(name).definition;
  const needs = actions.map((action) => [action.name, action.requiresAny]);
  expect(hash('sha1', JSON.stringify([spaceTypes, licences, adminRoles, needs, rules]))).toBe(
    digest,
  );
});

test('every action has a label of its own', () => {
  expect(new Set(loadBuiltInEdition('qlik-cloud-1').actions.map(({ label }) => label)).size).toBe(
    272,
  );
});
