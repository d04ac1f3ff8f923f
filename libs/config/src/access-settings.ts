import {
  anyText,
  commaSeparated,
  isSecureUrl,
  matching,
  secureUrl,
  type SettingSpec,
} from './parsers';
import { roleMapping } from './role-mapping';

export const ACCESS_SPECS = {
  oidcIssuer: { value: 'url', description: 'The issuer of accepted OIDC tokens', parse: anyText },
  oidcAudience: { value: 'name', description: 'The audience that they must have', parse: anyText },
  oidcJwksUrl: {
    value: 'url',
    description: "The issuer's public keys; found by discovery by default",
    parse: (text: string): string => secureUrl(text).href,
  },
  oidcTenantsClaim: {
    value: 'name',
    description: "The claim that lists a token's tenants",
    parse: anyText,
    fallback: 'tenants',
  },
  oidcRolesClaim: {
    value: 'name',
    description:
      "The claim that lists a token's roles or groups, which are then its only source of rights",
    parse: anyText,
  },
  oidcRoles: {
    value: 'mapping',
    description: 'What each role gives: ROLE=SCOPE or ROLE=SCOPE@TENANT, with commas between',
    parse: roleMapping,
  },
  oidcUserClaim: {
    value: 'name',
    description: "The claim that has a person's subject, id or email in the ledger",
    parse: anyText,
  },
  oidcClientId: {
    value: 'id',
    description: "The dashboard's public client at the issuer. Turns on single sign-on",
    parse: anyText,
  },
  oidcScope: {
    value: 'words',
    description: 'The scopes that the dashboard asks for',
    parse: anyText,
    fallback: 'openid profile email',
  },
  trustedProxies: {
    value: 'addresses',
    description: 'The proxies whose X-Forwarded headers are believed, with commas between',
    parse: commaSeparated(matching(/^[\da-f.:]+(\/\d+)?$/i, 'IP addresses or ranges')),
  },
} as const satisfies Record<string, SettingSpec>;

export const ACCESS_SETTINGS = Object.keys(ACCESS_SPECS) as (keyof typeof ACCESS_SPECS)[];

export function findAccessSettingErrors(
  settings: Record<keyof typeof ACCESS_SPECS, unknown>,
): string[] {
  const { oidcIssuer, oidcAudience, oidcJwksUrl, oidcClientId, oidcRolesClaim, oidcRoles } =
    settings;
  const isOn = [oidcIssuer, oidcAudience, oidcJwksUrl, oidcClientId, oidcRolesClaim].some(Boolean);
  const needsDiscovery = oidcJwksUrl === undefined || oidcClientId !== undefined;
  return [
    isOn &&
      !(oidcIssuer && oidcAudience) &&
      'OIDC needs both WHOCOULD_OIDC_ISSUER and WHOCOULD_OIDC_AUDIENCE.',
    typeof oidcIssuer === 'string' &&
      needsDiscovery &&
      !isSecureUrl(oidcIssuer) &&
      'WHOCOULD_OIDC_ISSUER must be an https address, so that its endpoints can be discovered.',
    oidcRoles !== undefined &&
      oidcRolesClaim === undefined &&
      'WHOCOULD_OIDC_ROLES needs WHOCOULD_OIDC_ROLES_CLAIM.',
  ].filter((fault) => typeof fault === 'string');
}
