import { findIdError, LedgerError } from '@whocould/domain';
import { createRemoteJWKSet, errors, type JWTPayload, jwtVerify } from 'jose';
import { isScope, type Principal } from './principal';

const ASYMMETRIC_ALGORITHMS = [
  'RS256',
  'RS384',
  'RS512',
  'PS256',
  'PS384',
  'PS512',
  'ES256',
  'ES384',
  'ES512',
  'EdDSA',
];
/** These codes mean that the issuer's keys could not be fetched, not that the token is invalid. */
const OUTAGE_CODES = ['ERR_JOSE_GENERIC', 'ERR_JWKS_TIMEOUT', 'ERR_JWKS_INVALID'];

export interface OidcOptions {
  readonly issuer: string;
  readonly audience: string;
  readonly jwksUrl: string;
  readonly tenantsClaim: string;
}

/** Undefined for a token that is not valid. */
export type TokenVerifier = (token: string) => Promise<Principal | undefined>;

export function createTokenVerifier({
  issuer,
  audience,
  jwksUrl,
  tenantsClaim,
}: OidcOptions): TokenVerifier {
  const keys = createRemoteJWKSet(new URL(jwksUrl));
  const options = {
    issuer,
    audience,
    algorithms: ASYMMETRIC_ALGORITHMS,
    requiredClaims: ['exp', 'sub'],
  };
  return async (token) => {
    try {
      return toPrincipal((await jwtVerify(token, keys, options)).payload, tenantsClaim);
    } catch (error) {
      if (error instanceof errors.JOSEError && !OUTAGE_CODES.includes(error.code)) return undefined;
      throw new LedgerError(
        'issuer-unavailable',
        "The issuer's keys cannot be fetched just now.",
        {},
        { cause: error },
      );
    }
  };
}

function toPrincipal(claims: JWTPayload, tenantsClaim: string): Principal | undefined {
  if (findIdError(claims.sub)) return undefined;
  const words = [claims.scope, claims.scp]
    .flat()
    .flatMap((each) => (typeof each === 'string' ? each.split(' ') : []));
  const tenants = [claims[tenantsClaim]].flat().filter((each) => typeof each === 'string');
  return {
    id: `oidc:${claims.sub ?? ''}`,
    scopes: words.map((word) => word.replace(/^whocould[:.]/, '')).filter(isScope),
    tenants: claims[tenantsClaim] === '*' ? null : tenants,
  };
}
