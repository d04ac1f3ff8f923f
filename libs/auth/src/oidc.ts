import type { Settings } from '@whocould/config';
import { findIdError } from '@whocould/domain';
import { createRemoteJWKSet, errors, jwtVerify } from 'jose';
import { issuerUnavailableError } from './oidc-discovery.service';
import type { Principal } from './principal';
import { toPrincipal } from './token-claims';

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

const CLOCK_TOLERANCE_SECONDS = 30;

export interface RefusedToken {
  /** It never quotes the token. */
  readonly reason: string;
  /** Whether the issuer did sign it, in which case it is no guess. */
  readonly isSigned: boolean;
}

export type TokenVerifier = (token: string) => Promise<Principal | RefusedToken>;

export function createTokenVerifier(settings: Settings, jwksUrl: string): TokenVerifier {
  const keys = createRemoteJWKSet(new URL(jwksUrl));
  const options = {
    issuer: settings.oidcIssuer,
    audience: settings.oidcAudience,
    algorithms: ASYMMETRIC_ALGORITHMS,
    requiredClaims: ['exp', 'sub'],
    clockTolerance: CLOCK_TOLERANCE_SECONDS,
  };
  return async (token) => {
    try {
      const { payload } = await jwtVerify(token, keys, options);
      const { sub = '' } = payload;
      if (findIdError(sub)) return { reason: 'its claim "sub" is not an id', isSigned: true };
      return toPrincipal({ ...payload, sub }, settings);
    } catch (error) {
      if (error instanceof errors.JWTExpired) return { reason: 'it has expired', isSigned: true };
      if (error instanceof errors.JWTClaimValidationFailed) {
        const fault = error.reason === 'missing' ? 'missing' : 'not the one expected';
        return { reason: `its claim "${error.claim}" is ${fault}`, isSigned: true };
      }
      if (error instanceof errors.JOSEError && !OUTAGE_CODES.includes(error.code))
        return { reason: `it is not signed by the issuer (${error.code})`, isSigned: false };
      throw issuerUnavailableError('keys', error);
    }
  };
}
