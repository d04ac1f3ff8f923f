import { idFault, LedgerError } from '@whocould/domain';
import { createRemoteJWKSet, errors, type JWTPayload, jwtVerify } from 'jose';
import { isScope, type Principal } from './principal';

const ASYMMETRIC = [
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
/** These say that the issuer's keys could not be had, and nothing about the token. */
const OUTAGES = ['ERR_JOSE_GENERIC', 'ERR_JWKS_TIMEOUT', 'ERR_JWKS_INVALID'];

export interface Issuer {
  readonly issuer: string;
  readonly audience: string;
  readonly jwksUrl: string;
  readonly tenantsClaim: string;
}

/** Undefined for a token that is not valid. */
export type TokenCheck = (token: string) => Promise<Principal | undefined>;

export function tokenCheckOf({ issuer, audience, jwksUrl, tenantsClaim }: Issuer): TokenCheck {
  const keys = createRemoteJWKSet(new URL(jwksUrl));
  const options = { issuer, audience, algorithms: ASYMMETRIC, requiredClaims: ['exp', 'sub'] };
  return async (token) => {
    try {
      return principalOf((await jwtVerify(token, keys, options)).payload, tenantsClaim);
    } catch (error) {
      if (error instanceof errors.JOSEError && !OUTAGES.includes(error.code)) return undefined;
      throw new LedgerError(
        'issuer-unavailable',
        "The issuer's keys cannot be fetched just now.",
        {},
        { cause: error },
      );
    }
  };
}

function principalOf(claims: JWTPayload, tenantsClaim: string): Principal | undefined {
  if (idFault(claims.sub)) return undefined;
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
