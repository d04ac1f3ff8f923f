import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from '@playwright/test';
import { company, event } from '../support/events';
import { inspect } from './inspect';

const MAIN = join(__dirname, '../../dist/apps/cli/src/main.js');
const ADMIN_KEY = 'a-key-for-the-tests';
let server, folder, origin;

async function api(path, body) {
  const response = await fetch(`${origin}/v1/tenants/acme/${path}`, {
    headers: { authorization: `Bearer ${ADMIN_KEY}` },
    ...(body && { method: 'POST', body: JSON.stringify(body) }),
  });
  expect(response.status).toBe(200);
  return response.json();
}

const happens = (type, data) => api('events', [event(new Date().toISOString(), type, data)]);
const saved = async (page, button) =>
  (await Promise.all([page.waitForEvent('download'), button.click()]))[0].path();

test.beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), 'whocould-test-'));
  server = spawn(process.execPath, [MAIN, 'serve', '--data', folder, '--port', '0'], {
    env: { WHOCOULD_ADMIN_KEY: ADMIN_KEY, WHOCOULD_LOG_LEVEL: 'error' },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  let printed = '';
  server.stdout.on('data', (text) => (printed += text));
  await expect.poll(() => printed, { timeout: 60_000 }).toContain('Listening on');
  origin = /http:[\d/.:]+/.exec(printed)[0];
  await api('events', [
    ...company(),
    event(2, 'role.granted', { space: 'finance', user: 'root', roles: ['facilitator'] }),
  ]);
});

test.afterAll(async () => {
  server.kill();
  await once(server, 'close');
  rmSync(folder, { recursive: true });
});

test('a review goes from its start to a verified package, and a group keeps a removal pending', async ({
  page: admin,
  context,
}) => {
  const ada = await context.newPage();
  const troubles = [];
  for (const page of [admin, ada]) {
    page.on('pageerror', (error) => troubles.push(error.message));
    page.on('console', (message) => message.type() === 'error' && troubles.push(message.text()));
  }
  const rowOf = (page, text) => page.getByRole('row').filter({ hasText: text });
  const visit = (page, name) => page.getByRole('link', { name, exact: true }).click();
  async function pick(label, text) {
    await admin.getByRole('combobox', { name: label }).fill(text);
    await admin.getByRole('option', { name: text }).click();
  }

  await test.step('an admin makes a key for a reviewer, and starts the review', async () => {
    await admin.goto(`${origin}/?view=keys#key=${ADMIN_KEY}`);
    await admin.getByRole('button', { name: 'Make a key' }).click();
    await admin.getByLabel('Name', { exact: true }).fill("Ada's reviews");
    await pick('Stands for', 'Ada Brandt');
    await admin.getByRole('button', { name: 'Make the key' }).click();
    const key = await admin.getByLabel('The new key').inputValue();
    await admin.keyboard.press('Escape');
    await visit(admin, 'Reviews');
    await admin.getByRole('button', { name: 'Start a review' }).click();
    await admin.getByLabel('Name', { exact: true }).fill('First quarter');
    await admin.getByLabel('Last day for deciding').fill('2099-04-15');
    await pick('Spaces', 'Finance');
    await inspect(admin, 'review-start');
    await admin.getByRole('button', { name: 'Start', exact: true }).click();
    await expect(admin.getByText('0 kept · 0 revoked · 6 undecided')).toBeVisible();
    await expect(admin.getByText('Due on 15 Apr 2099.')).toBeVisible();
    await ada.goto(`${origin}/#key=${key}`);
  });

  await test.step('the owner sees only her items, decides by keyboard, and signs off', async () => {
    await visit(ada, 'First quarter');
    await expect(ada.getByRole('navigation', { name: 'Views' }).getByRole('link')).toHaveText([
      'Reviews',
    ]);
    const items = ada.getByRole('table', { name: 'Items' });
    await expect(items.getByRole('row')).toContainText([
      'Who and where',
      /Ben Okafor.*budget in Finance/,
      /Cleo Marsh.*Can view, granted directly.*through the group Auditors.*They can open apps/,
      /Dev Raman.*no known licence/,
      /Rut Olsen.*privileged.*Can manage/,
    ]);
    await expect(items).not.toContainText('Ada Brandt');
    await expect(ada.getByRole('button', { name: 'Sign off' })).toBeDisabled();
    await items.focus();
    for (const key of ['k', 'r', 'k', 'k']) await ada.keyboard.press(key);
    await expect(ada.getByRole('dialog')).toContainText('privileged access');
    await ada.keyboard.type('Runs the month end\n');
    await expect(ada.getByText('3 kept · 1 revoked · 0 undecided')).toBeVisible();
    await expect(items).toBeFocused();
    await inspect(ada, 'review-own-items');
    await ada.getByRole('button', { name: 'Sign off' }).click();
    await expect(ada.getByText('You signed off')).toBeVisible();
  });

  await test.step('the admin reassigns one item, decides the rest in bulk, and closes', async () => {
    await admin.reload();
    await admin.getByLabel('Show').selectOption('Undecided');
    await expect(admin.getByRole('table', { name: 'Items' }).getByRole('row')).toHaveCount(3);
    await admin.getByLabel('Select Rut Olsen, All spaces').check();
    await admin.getByRole('button', { name: 'Reassign' }).click();
    await pick('New reviewer', 'Ben Okafor');
    await admin.getByRole('dialog').getByRole('button', { name: 'Reassign' }).click();
    await expect(rowOf(admin, 'All spaces')).toContainText('Reviewer: Ben Okafor');
    await admin.getByLabel('Select all').check();
    await admin.getByRole('button', { name: 'Keep selected' }).click();
    await admin.getByLabel('Reason').fill('Confirmed in the board meeting');
    await admin.keyboard.press('Enter');
    await expect(rowOf(admin, 'All spaces')).toContainText('Decided by an admin');
    await admin.getByRole('button', { name: 'Close the review' }).click();
    await expect(admin.getByRole('dialog')).toContainText('2 reviewers have not signed off');
    await admin.getByRole('button', { name: 'Close and freeze' }).click();
    await expect(admin.getByText('Closed on')).toBeVisible();
    await expect(admin.getByRole('button', { name: /^Keep/ })).toHaveCount(0);
  });

  await test.step('the removal is pending until the membership ends too', async () => {
    await visit(admin, 'Removals');
    const cleo = rowOf(admin, 'Cleo Marsh');
    await expect(cleo).toContainText(
      /Pending.*in Finance from Cleo Marsh.*from the group Auditors/,
    );
    await inspect(admin, 'review-removals');
    await happens('role.revoked', { space: 'finance', user: 'cleo' });
    await admin.reload();
    await expect(cleo).toContainText(/Pending.*from the group Auditors/);
    await expect(cleo).not.toContainText('in Finance from Cleo Marsh');
    await happens('group.member-removed', { group: 'audit', user: 'cleo' });
    await expect(cleo).toContainText(/Verified.*Gone since/);
  });

  await test.step('the package verifies offline', async () => {
    const file = await saved(admin, admin.getByRole('button', { name: 'Package for the auditor' }));
    const { publicKey } = await api('checkpoint');
    const { stdout } = await promisify(execFile)(
      process.execPath,
      [MAIN, 'verify', file, '--key', publicKey],
      { env: {} },
    );
    expect(stdout).toMatch(
      /is sound[^]*was closed[^]*6 items: 5 kept, 1 revoked, 0 undecided[^]*1 verified, 0 pending/,
    );
  });
  expect(troubles).toEqual([]);
});
