import type { Settings } from '@whocould/config';
import { isJsonObject } from '@whocould/domain';

const TIMEOUT_MS = 10_000;
const MSK_SIGNER = 'aws-msk-iam-sasl-signer-js';

export type BearerTokenSource = () => Promise<string>;

/** OAuth's client credentials grant. A token is reused for half its life, so a new session never gets a stale one. */
export function clientCredentialTokens(
  settings: Pick<
    Settings,
    'kafkaOauthTokenUrl' | 'kafkaOauthScope' | 'kafkaUsername' | 'kafkaPassword'
  >,
): BearerTokenSource {
  const {
    kafkaOauthTokenUrl = '',
    kafkaOauthScope: scope,
    kafkaUsername = '',
    kafkaPassword = '',
  } = settings;
  let cached = { token: '', until: 0 };
  return async () => {
    if (performance.now() < cached.until) return cached.token;
    const response = await fetch(kafkaOauthTokenUrl, {
      method: 'POST',
      body: new URLSearchParams({
        grant_type: 'client_credentials',
        client_id: kafkaUsername,
        client_secret: kafkaPassword,
        ...(scope !== undefined && { scope }),
      }),
      redirect: 'error',
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    const body: unknown = await response.json().catch(() => undefined);
    if (!response.ok || !isJsonObject(body) || typeof body.access_token !== 'string')
      throw new Error(`The token URL answered ${response.status} without a token`);
    const lifeMs = 1000 * (Number(body.expires_in) || 0);
    cached = { token: body.access_token, until: performance.now() + lifeMs / 2 };
    return cached.token;
  };
}

/** Amazon's signer finds credentials as every AWS tool does. It brings much of the AWS SDK, so it is optional. */
export function mskIamTokens(region: string): BearerTokenSource {
  return async () => {
    const signer = await import('aws-msk-iam-sasl-signer-js').catch((cause: unknown) => {
      throw new Error(`aws-msk-iam needs a package: run \`npm install ${MSK_SIGNER}\``, { cause });
    });
    return (await signer.generateAuthToken({ region })).token;
  };
}
