import { readSettings } from '@whocould/config';
import { hasScope, SCOPES } from './principal';
import { toPrincipal } from './token-claims';

const principalOf = (settings, claims) =>
  toPrincipal(
    { sub: 'ann', ...claims },
    readSettings({ oidcIssuer: 'https://id.example', oidcAudience: 'a', ...settings }, {}),
  );

const KEYCLOAK = { oidcRolesClaim: 'realm_access.roles' };
const MAPPED = {
  oidcRolesClaim: 'roles',
  oidcRoles: 'auditors=read@*, ops=admin@acme, feeders=ingest',
};

test.each([
  [
    {},
    { scope: 'openid whocould:read', tenants: ['*'] },
    'read@acme review@acme read@beta review@beta',
  ],
  [KEYCLOAK, { scope: 'whocould:admin', tenants: '*' }, ''],
  [
    KEYCLOAK,
    { realm_access: { roles: ['admin', 'whocould:read'] }, tenants: ['acme'] },
    'read@acme review@acme',
  ],
  [
    { oidcRolesClaim: 'https://a.example/roles' },
    { 'https://a.example/roles': 'whocould.ingest', tenants: 'beta' },
    'ingest@beta',
  ],
  [
    MAPPED,
    { roles: ['auditors', 'ops'] },
    'ingest@acme read@acme review@acme admin@acme read@beta review@beta',
  ],
  [MAPPED, { roles: ['ops'], tenants: '*' }, 'ingest@acme read@acme review@acme admin@acme'],
  [MAPPED, { roles: ['feeders', 'whocould:admin'], tenants: ['beta'] }, 'ingest@beta'],
  [
    { oidcRolesClaim: 'groups', oidcRoles: '{"CN=a,OU=b": ["read@beta"]}' },
    { groups: ['CN=a,OU=b'] },
    'read@beta review@beta',
  ],
])('with %j, the claims %j give "%s"', (settings, claims, rights) => {
  const principal = principalOf(settings, claims);
  const held = ['acme', 'beta'].flatMap((tenant) =>
    SCOPES.filter((scope) => hasScope(principal, scope, tenant)).map(
      (scope) => `${scope}@${tenant}`,
    ),
  );
  expect(held.join(' ')).toBe(rights);
});

test('an email identifies a person only if it is verified, or if its claim is named', () => {
  const email = 'ann@example.com';
  expect(principalOf({}, { email }).identity).toEqual({ subject: 'ann' });
  expect(principalOf({}, { email, email_verified: true }).identity).toEqual({
    subject: 'ann',
    email,
  });
  expect(principalOf({ oidcUserClaim: 'upn' }, { upn: email }).identity).toMatchObject({ email });
  expect(
    principalOf({ oidcUserClaim: 'email' }, { email, email_verified: false }).identity,
  ).toEqual({});
});

test.each(['ops', 'ops=root', '=read', 'ops=read@', '{"ops": 1}', '{'])(
  'the mapping %s is refused',
  (oidcRoles) => {
    expect(() => principalOf({ ...MAPPED, oidcRoles }, {})).toThrow('--oidc-roles');
  },
);
