import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from '@playwright/test';
import { event, finance } from '../support/events';
import { startReceiver } from '../support/receiver';
import { AUDIENCE, startProvider } from './identity-provider';
import { inspect } from './inspect';

const MAIN = join(__dirname, '../../dist/apps/cli/src/main.js');
const KEY = 'a-key-for-the-tests';
let folder, provider, server, url, troubles;

const post = (events) =>
  fetch(`${url}/v1/tenants/acme/events`, {
    method: 'POST',
    headers: { authorization: `Bearer ${KEY}` },
    body: JSON.stringify(events),
  });

async function signIn(page, account, query = '') {
  await page.goto(`${url}/?${query}`);
  await page.getByRole('button', { name: 'Continue with single sign-on' }).click();
  await page.getByLabel('Account').fill(account);
  await page.keyboard.press('Enter');
}

test.beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), 'whocould-test-'));
  provider = await startProvider({
    'idp|cleo': ['auditors'],
    'idp|ada': ['keepers'],
    'idp|guest': [],
  });
  const env = {
    WHOCOULD_ADMIN_KEY: KEY,
    WHOCOULD_OIDC_ISSUER: provider.issuer,
    WHOCOULD_OIDC_AUDIENCE: AUDIENCE,
    WHOCOULD_OIDC_CLIENT_ID: 'dashboard',
    WHOCOULD_OIDC_SCOPE: 'openid whocould:admin',
    WHOCOULD_OIDC_ROLES_CLAIM: 'roles',
    WHOCOULD_OIDC_ROLES: 'auditors=read@acme,keepers=admin@*',
    WHOCOULD_WEBHOOK_HOSTS: '127.0.0.1',
    WHOCOULD_LOG_LEVEL: 'error',
  };
  server = spawn(process.execPath, [MAIN, 'serve', '--data', folder, '--port', '0'], {
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  let printed = '';
  server.stdout.on('data', (text) => (printed += text));
  await expect.poll(() => printed, { timeout: 90_000 }).toContain('Listening on');
  [url] = /http:\/\/[\d.]+:\d+/.exec(printed);
  await provider.register(`${url}/`);
  await post([...finance(), event(1, 'user.updated', { user: 'cleo', subject: 'idp|cleo' })]);
});

test.afterAll(async () => {
  server.kill();
  await once(server, 'close');
  provider.close();
  rmSync(folder, { recursive: true });
});

test.beforeEach(({ page }) => {
  Object.assign(provider.settings, { tokenSeconds: 600, refusesRenewal: false });
  troubles = [];
  page.on('pageerror', (error) => troubles.push(error.message));
  page.on(
    'console',
    (message) => /Content Security|Trusted/i.test(message.text()) && troubles.push(message.text()),
  );
});

test.afterEach(() => expect(troubles).toEqual([]));

test('signs in with PKCE, returns to the question, renews its token, and signs out at the provider too', async ({
  page,
}) => {
  provider.settings.tokenSeconds = 30;
  await signIn(page, 'idp|cleo', 'view=space&space=finance');
  await expect(page.getByText('Signed in as Cleo Marsh')).toBeVisible();
  await expect(page.getByRole('table').first()).toContainText('Ada Brandt');
  expect(page.url()).not.toMatch(/code=|state=/);
  expect(provider.grants[0]).toMatchObject({
    grant_type: 'authorization_code',
    code_verifier: expect.any(String),
  });

  const token = () => page.evaluate("sessionStorage.getItem('whocould-key')");
  const first = await token();
  provider.settings.tokenSeconds = 600;
  await expect.poll(token).not.toBe(first);
  expect(provider.grants.at(-1).grant_type).toBe('refresh_token');

  // The token has the scope whocould:admin, which counts for nothing beside the roles.
  const headers = { authorization: `Bearer ${await token()}` };
  expect(Buffer.from(first.split('.')[1], 'base64url').toString()).toContain('whocould:admin');
  expect((await fetch(`${url}/v1/tenants/acme/webhooks`, { headers })).status).toBe(403);
  await expect(page.getByRole('link', { name: 'Settings' })).toHaveCount(0);

  await page.reload();
  await page.getByRole('button', { name: 'Sign out' }).click();
  await page.getByRole('button', { name: 'Yes, sign out' }).click();
  await expect(page.getByRole('button', { name: 'Continue with single sign-on' })).toBeVisible();
  expect(await page.evaluate('JSON.stringify([sessionStorage, localStorage])')).not.toContain(
    'eyJ',
  );
  await inspect(page, 'sign-in');
  await page.getByRole('button', { name: 'Continue with single sign-on' }).click();
  await expect(page.getByLabel('Account')).toBeVisible();
});

test('a token that the server refuses is renewed, and the session ends if it cannot be', async ({
  page,
}) => {
  await signIn(page, 'idp|cleo');
  for (const [refusesRenewal, text] of [
    [false, 'Signed in as Cleo Marsh'],
    [true, 'Continue with single sign-on'],
  ]) {
    await expect(page.getByText('Signed in as Cleo Marsh')).toBeVisible();
    // A request under way would use up the refresh token just as the page reloads.
    await expect(page.getByText('Live', { exact: true })).toBeVisible();
    await expect(page.getByText('Asking the ledger')).toHaveCount(0);
    provider.settings.refusesRenewal = refusesRenewal;
    await page.evaluate("sessionStorage.setItem('whocould-key', 'stale')");
    await page.reload();
    await expect(page.getByText(text)).toBeVisible();
  }
});

test("shows the provider's refusal, and nothing to a person without a role", async ({ page }) => {
  await signIn(page, 'nobody');
  await expect(page.getByRole('alert')).toContainText('Signing in failed: No such account');
  await signIn(page, 'idp|guest');
  await expect(page.getByText('for access to a tenant')).toBeVisible();
});

test('an admin adds, tests and deletes a webhook', async ({ page }) => {
  const receiver = await startReceiver();
  try {
    await signIn(page, 'idp|ada');
    await page.getByRole('link', { name: 'Settings' }).click();
    await page.getByRole('link', { name: 'Webhooks' }).click();
    await page.getByRole('button', { name: 'Add a webhook' }).click();
    await page.getByLabel('Address').fill('https://unlisted.invalid/');
    await page.getByLabel('Name', { exact: true }).fill('Audit chat');
    await page.getByLabel('Receiver').selectOption('Slack');
    await page.getByLabel('Space').fill('Finance');
    await page.getByRole('button', { name: 'Add it' }).click();
    await expect(page.getByRole('alert')).toContainText('not in WHOCOULD_WEBHOOK_HOSTS');
    await inspect(page, 'webhook-form');
    await page.getByLabel('Address').fill(receiver.url);
    await page.keyboard.press('Enter');
    await expect(page.getByLabel('signing secret')).toHaveValue(/^whsec_/);
    await page.keyboard.press('Escape');

    await page.getByRole('button', { name: 'Test Audit chat' }).click();
    await expect(page.getByRole('table')).toContainText(/Changes in finance.*It arrived/);
    await post([event(20, 'user.deleted', { user: 'ada' })]);
    await expect
      .poll(() => receiver.bodies()[1]?.text)
      .toContain('Lost Owner in Finance: the account was deleted');
    await inspect(page, 'webhooks');
    await page.getByRole('button', { name: 'Delete Audit chat' }).click();
    await page.getByRole('button', { name: 'Delete it' }).click();
    await expect(page.getByText('No webhook has been added.')).toBeVisible();
  } finally {
    receiver.close();
  }
});
