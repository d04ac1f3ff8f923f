import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';

export const AUDIENCE = 'urn:whocould';

const page = (body) =>
  `<!doctype html><link rel="icon" href="data:,"><title>Provider</title>${body}`;

/**
 * The real `oidc-provider` on loopback, with a plain page of its own for signing in. It listens first, since the
 * ledger needs its address, and is configured once the ledger's address is known.
 */
export async function startProvider(rolesByAccount) {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const issuer = `http://127.0.0.1:${server.address().port}`;
  const grants = [];
  const settings = { tokenSeconds: 600, refusesRenewal: false };

  async function register(home) {
    const { default: Provider } = await import('oidc-provider');
    const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
    const provider = new Provider(issuer, {
      clients: [
        {
          client_id: 'dashboard',
          token_endpoint_auth_method: 'none',
          grant_types: ['authorization_code', 'refresh_token'],
          redirect_uris: [home],
          post_logout_redirect_uris: [home],
        },
      ],
      jwks: { keys: [privateKey.export({ format: 'jwk' })] },
      cookies: { keys: ['only for this test'] },
      pkce: { required: () => true },
      clientBasedCORS: () => true,
      issueRefreshToken: () => true,
      findAccount: (_, accountId) =>
        settings.refusesRenewal ? undefined : { accountId, claims: () => ({ sub: accountId }) },
      extraTokenClaims: (_, { accountId }) => ({ roles: rolesByAccount[accountId] }),
      ttl: {
        AccessToken: () => settings.tokenSeconds,
        Grant: 600,
        IdToken: 600,
        Interaction: 600,
        RefreshToken: 600,
        Session: 600,
      },
      renderError: (context, { error }) => void (context.body = page(error)),
      features: {
        devInteractions: { enabled: false },
        resourceIndicators: {
          defaultResource: () => AUDIENCE,
          useGrantedResource: () => true,
          getResourceServerInfo: () => ({ scope: 'whocould:admin', accessTokenFormat: 'jwt' }),
        },
        rpInitiatedLogout: {
          logoutSource: (context, form) =>
            void (context.body = page(
              `${form}<button form="op.logoutForm" name="logout" value="yes">Yes, sign out</button>`,
            )),
        },
      },
    });
    provider.on('grant.success', ({ oidc }) => grants.push(oidc.params));

    async function signIn(request, response) {
      const accountId = new URL(request.url, issuer).searchParams.get('account');
      if (accountId === null) {
        response.setHeader('content-type', 'text/html');
        return response.end(page('<form><input name="account" aria-label="Account"></form>'));
      }
      if (!Object.hasOwn(rolesByAccount, accountId))
        return provider.interactionFinished(request, response, {
          error: 'access_denied',
          error_description: 'No such account',
        });
      // Like many providers, it grants any scope that is asked for.
      const grant = new provider.Grant({ accountId, clientId: 'dashboard' });
      grant.addOIDCScope('openid');
      grant.addResourceScope(AUDIENCE, 'whocould:admin');
      return provider.interactionFinished(request, response, {
        login: { accountId },
        consent: { grantId: await grant.save() },
      });
    }
    const handle = provider.callback();
    server.on('request', (request, response) =>
      (request.url.startsWith('/interaction/') ? signIn : handle)(request, response),
    );
  }

  return { issuer, grants, settings, register, close: () => server.close().closeAllConnections() };
}
