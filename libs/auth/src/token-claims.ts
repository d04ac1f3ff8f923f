import type { Settings } from '@whocould/config';
import { isJsonObject, type JsonObject } from '@whocould/domain';
import { type Grant, type Identity, isScope, type Principal } from './principal';

export type ClaimSettings = Pick<
  Settings,
  'oidcTenantsClaim' | 'oidcRolesClaim' | 'oidcRoles' | 'oidcUserClaim'
>;

const PREFIX = /^whocould[:.]/;

export function toPrincipal(
  claims: JsonObject & { sub: string },
  settings: ClaimSettings,
): Principal {
  return {
    id: `oidc:${claims.sub}`,
    grants: grantsOf(claims, settings),
    identity: identityOf(claims, settings),
  };
}

function grantsOf(
  claims: JsonObject,
  { oidcTenantsClaim, oidcRolesClaim, oidcRoles }: ClaimSettings,
): Grant[] {
  const named = textsAt(claims, oidcTenantsClaim);
  const tenants = named.includes('*') ? null : named;
  const byName = (names: string[]): Grant[] => [
    { scopes: names.map((name) => name.replace(PREFIX, '')).filter(isScope), tenants },
  ];
  if (oidcRolesClaim === undefined)
    return byName(
      [...textsAt(claims, 'scope'), ...textsAt(claims, 'scp')].flatMap((text) => text.split(' ')),
    );
  const roles = textsAt(claims, oidcRolesClaim);
  // A provider's own role `admin` must not count, so an unmapped role needs the prefix.
  if (oidcRoles === undefined) return byName(roles.filter((role) => PREFIX.test(role)));
  return oidcRoles
    .filter(({ role }) => roles.includes(role))
    .map(({ scope, tenant }) => ({
      scopes: [scope],
      tenants: tenant === undefined ? tenants : tenant === '*' ? null : [tenant],
    }));
}

/** Many providers let people type any email, so by default only a verified one counts. */
function identityOf(
  claims: JsonObject & { sub: string },
  { oidcUserClaim }: ClaimSettings,
): Identity {
  if (oidcUserClaim === undefined) {
    const [email] = claims.email_verified === true ? textsAt(claims, 'email') : [];
    return { subject: claims.sub, email };
  }
  const [value] =
    oidcUserClaim === 'email' && claims.email_verified === false
      ? []
      : textsAt(claims, oidcUserClaim);
  return { subject: value, user: value, email: value };
}

/** A claim by its whole name, as Auth0 has them, or else by a path with dots, as Keycloak does. */
function textsAt(claims: JsonObject, name: string): string[] {
  const path = Object.hasOwn(claims, name) ? [name] : name.split('.');
  const value = path.reduce<unknown>(
    (parent, key) => (isJsonObject(parent) ? parent[key] : undefined),
    claims,
  );
  return [value].flat().filter((each) => typeof each === 'string');
}
