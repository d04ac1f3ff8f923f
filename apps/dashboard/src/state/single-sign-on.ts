import { type Schemas, WhocouldClient } from '@whocould/client';
import type { UserManager } from 'oidc-client-ts';
import { setKey } from './session';

export type Provider = NonNullable<Schemas['SignIn']['oidc']>;

const PROVIDER_ITEM = 'whocould-provider';
const TIMEOUT_SECONDS = 15;
const HOME = new URL('.', location.href).href;

let manager: UserManager | undefined;
let renewal: Promise<boolean> | undefined;

export async function findProvider(): Promise<Provider | null> {
  return (await new WhocouldClient({ url: HOME, key: '' }).signInOptions()).oidc;
}

/** Leaves for the provider's page. The question in the URL is kept for the return. */
export async function startSignIn(provider: Provider): Promise<void> {
  sessionStorage.setItem(PROVIDER_ITEM, JSON.stringify(provider));
  await (await openManager(provider)).signinRedirect({ state: location.search });
}

/** Runs before the page is shown. It finishes a sign-in that is under way, or takes up this tab's session. */
export async function resumeSignIn(): Promise<void> {
  const stored = sessionStorage.getItem(PROVIDER_ITEM);
  if (stored === null) return;
  const users = await openManager(JSON.parse(stored) as Provider);
  const answer = new URLSearchParams(location.search);
  if (!answer.has('state') || !(answer.has('code') || answer.has('error'))) {
    // Loading the user starts the timer for renewal.
    await users.getUser();
    return;
  }
  const { href } = location;
  history.replaceState(null, '', HOME);
  const { state, access_token: token } = await users.signinRedirectCallback(href);
  history.replaceState(null, '', HOME + (typeof state === 'string' ? state : ''));
  setKey(token);
}

/** Gets a new token, and says whether that worked. Callers share one attempt, since a refresh token works once. */
export function renewToken(): Promise<boolean> {
  return (renewal ??= renew()
    .catch(() => false)
    .finally(() => (renewal = undefined)));
}

/** Forgets the key or the tokens in this tab. */
export async function endSession(): Promise<void> {
  const users = manager;
  manager = undefined;
  sessionStorage.removeItem(PROVIDER_ITEM);
  setKey(null);
  await users?.removeUser();
}

/** Also ends the session at the provider, which would otherwise sign the next person in without asking. */
export async function signOut(): Promise<void> {
  const users = manager;
  const user = await users?.getUser();
  await endSession();
  if (user && users?.settings.metadata?.end_session_endpoint)
    await users.signoutRedirect({ id_token_hint: user.id_token });
}

async function renew(): Promise<boolean> {
  const users = manager;
  // Without a refresh token the library would open a frame, which the page's policy forbids.
  if (!users || !(await users.getUser())?.refresh_token) return false;
  const user = await users.signinSilent();
  if (users !== manager) await users.removeUser();
  if (users !== manager || !user) return false;
  setKey(user.access_token);
  return true;
}

async function openManager({
  clientId,
  scope,
  audience,
  metadata,
}: Provider): Promise<UserManager> {
  const { UserManager, WebStorageStateStore } = await import('oidc-client-ts');
  const store = new WebStorageStateStore({ store: sessionStorage });
  manager = new UserManager({
    authority: metadata.issuer,
    metadata,
    client_id: clientId,
    scope,
    // Auth0 needs this to issue a token for the API. Other providers ignore it.
    extraQueryParams: { audience },
    redirect_uri: HOME,
    post_logout_redirect_uri: HOME,
    stateStore: store,
    userStore: store,
    automaticSilentRenew: false,
    requestTimeoutInSeconds: TIMEOUT_SECONDS,
  });
  manager.events.addAccessTokenExpiring(() => void renewToken());
  return manager;
}
