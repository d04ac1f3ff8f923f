import { anyText, commaSeparated, matching, secureUrl, type SettingSpec } from './parsers';

export const ACCESS_SPECS = {
  oidcIssuer: { value: 'url', description: 'The issuer of accepted OIDC tokens', parse: anyText },
  oidcAudience: { value: 'name', description: 'The audience that they must have', parse: anyText },
  oidcJwksUrl: {
    value: 'url',
    description: "The issuer's public keys",
    parse: (text: string): string => secureUrl(text).href,
  },
  oidcTenantsClaim: {
    value: 'name',
    description: "The claim that lists a token's tenants",
    parse: anyText,
    fallback: 'tenants',
  },
  trustedProxies: {
    value: 'addresses',
    description: 'The proxies whose X-Forwarded headers are believed, with commas between',
    parse: commaSeparated(matching(/^[\da-f.:]+(\/\d+)?$/i, 'IP addresses or ranges')),
  },
} as const satisfies Record<string, SettingSpec>;

export const ACCESS_SETTINGS = Object.keys(ACCESS_SPECS) as (keyof typeof ACCESS_SPECS)[];

export function findAccessSettingErrors(
  settings: Record<'oidcIssuer' | 'oidcAudience' | 'oidcJwksUrl', string | undefined>,
): string[] {
  const given = [settings.oidcIssuer, settings.oidcAudience, settings.oidcJwksUrl].filter(Boolean);
  return given.length % 3 === 0
    ? []
    : [
        'OIDC needs all of WHOCOULD_OIDC_ISSUER, WHOCOULD_OIDC_AUDIENCE and WHOCOULD_OIDC_JWKS_URL.',
      ];
}
