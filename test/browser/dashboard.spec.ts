import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import AxeBuilder from '@axe-core/playwright';
import { expect, test } from '@playwright/test';
import { event } from '../support/events';

const HOSTILE = '<img src=x onerror=alert(1)>';
let demo, folder, link, troubles;

const api = (path, body) =>
  fetch(new URL(`/v1/${path}`, link), {
    method: 'POST',
    headers: { authorization: `Bearer ${link.hash.slice(5)}` },
    body: JSON.stringify(body),
  }).then((response) => response.json());
const open = (page, query = '') => page.goto(`${link.origin}/?${query}${link.hash}`);

/** Checks the view as it stands. SCREENSHOTS names a folder in which to keep a picture of it. */
async function inspect(page, name) {
  await expect(page.getByText('Asking the ledger')).toHaveCount(0);
  if (process.env.SCREENSHOTS)
    await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
  const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
  const grave = violations.filter(({ impact }) => ['serious', 'critical'].includes(impact));
  expect.soft(grave.map(({ id, nodes }) => `${name}: ${id} ${nodes[0].html}`)).toEqual([]);
  expect
    .soft(await page.evaluate('document.documentElement.scrollWidth <= innerWidth'), `${name} fits`)
    .toBe(true);
}

test.beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), 'whocould-test-'));
  const main = join(__dirname, '../../dist/apps/cli/src/main.js');
  demo = spawn(process.execPath, [main, 'demo', '--data', folder, '--port', '0'], {
    env: {},
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  let printed = '';
  demo.stdout.on('data', (text) => (printed += text));
  await expect.poll(() => printed, { timeout: 90_000 }).toContain('curl');
  link = new URL(/http\S+#key=\S+/.exec(printed)[0]);
});

test.afterAll(async () => {
  demo.kill();
  await once(demo, 'close');
  rmSync(folder, { recursive: true });
});

test.beforeEach(({ page }) => {
  troubles = [];
  page.on('console', (message) => message.type() === 'error' && troubles.push(message.text()));
  page.on('pageerror', (error) => troubles.push(error.message));
  page.on(
    'request',
    (request) =>
      (!request.url().includes(link.origin) || request.url().includes('wc_')) &&
      troubles.push(request.url()),
  );
});

test.afterEach(() => expect(troubles).toEqual([]));

test('finds by keyboard who could open apps on a past date, and why, and then moves the date', async ({
  page,
}) => {
  await page.goto(link.href);
  await expect(page.getByRole('table', { name: 'Latest changes' })).toBeVisible();
  expect(page.url()).not.toContain('key');
  await inspect(page, 'overview');

  await page.getByRole('link', { name: 'Ask' }).press('Enter');
  await page.getByLabel('As of').fill('2025-03-31');
  for (const [name, text] of [
    ['Who could', 'open apps'],
    ['Space', 'payr'],
  ]) {
    await page.getByRole('combobox', { name, exact: true }).fill(text);
    await expect(page.getByRole('listbox').getByRole('option').first()).toContainText(
      new RegExp(text, 'i'),
    );
    await page.keyboard.press('Enter');
  }
  const who = page.getByRole('table', { name: 'Who could' });
  await page.getByRole('link', { name: 'Why: Dev Raman' }).press('Enter');
  await expect(page.getByRole('dialog')).toContainText(
    /Internal Audit.*Can view.*by Johanna Weiß.*analyzer/,
  );
  await page.reload();
  await expect(page.getByRole('dialog')).toContainText('Dev Raman could open apps');
  await inspect(page, 'why');
  await page.keyboard.press('Escape');
  await expect(who).not.toContainText('Elin Hovland');
  await inspect(page, 'ask');

  await page.getByLabel('As of').fill('2025-06-01');
  await expect(who).toContainText('Johanna Weiß');
  await expect(who).not.toContainText('Dev Raman');
  await page.getByText('As known today').click();
  await page.getByLabel('As known at').fill('2025-04-15');
  await expect(who).toContainText('Elin Hovland');
});

test('shows a posted event as it arrives, its name as text, and what an unknown lacks', async ({
  page,
}) => {
  await open(page);
  await expect(page.getByText('Live', { exact: true })).toBeVisible();
  const now = new Date().toISOString();
  await api(`tenants/${new URL(page.url()).searchParams.get('tenant')}/events`, [
    event(now, 'user.created', { user: 'eve', name: HOSTILE }),
    event(now, 'role.granted', { user: 'eve', space: 'payroll', roles: ['consumer'] }),
  ]);
  await expect(page.getByRole('table', { name: 'Latest changes' })).toContainText(HOSTILE);
  await expect(page.locator('img')).toHaveCount(0);
  await open(page, 'view=ask&space=payroll&action=app.open');
  await expect(page.getByRole('row').filter({ hasText: HOSTILE })).toContainText(
    'Unknown: no known licence',
  );

  await open(page, 'view=compare&space=payroll');
  const differences = page.getByRole('table', { name: 'Differences' });
  await expect(differences).toContainText(HOSTILE);
  await expect(page.getByText('Live', { exact: true })).toBeVisible();
  await api(`tenants/${new URL(page.url()).searchParams.get('tenant')}/events`, [
    event(new Date().toISOString(), 'role.granted', {
      user: 'newest',
      space: 'payroll',
      roles: ['consumer'],
    }),
  ]);
  await expect(differences).toContainText('newest');
  await open(page, 'view=space&space=payroll&at=2001-01-01');
  await expect(page.getByText('This reaches back before the record')).toBeVisible();
});

test('downloads a report and a pack', async ({ page }) => {
  const saved = async (button) =>
    readFileSync(
      await (await Promise.all([page.waitForEvent('download'), button.click()]))[0].path(),
      'utf8',
    );
  await open(page, 'view=reports&space=payroll&at=2025-03-31');
  expect(
    await saved(
      page.getByRole('region', { name: 'Access review' }).getByRole('button', { name: 'CSV' }),
    ),
  ).toContain('u-dev,Dev Raman');
  await inspect(page, 'reports');
  await open(page, 'view=ask&space=payroll&action=app.open&at=2025-03-31&span=period');
  expect(
    JSON.parse(await saved(page.getByRole('button', { name: 'Evidence pack' }))).question.name,
  ).toBe('who');
});

test('shows a space, a person, a comparison and the policy, in light and dark and on a narrow window', async ({
  page,
}) => {
  for (const [view, query, text, colorScheme, width] of [
    ['space', 'space=payroll', 'consumer via Internal Audit', 'light', 1360],
    ['person', 'user=u-cleo', 'analyzer', 'dark', 1360],
    ['compare', 'from=2025-01-01&space=payroll', 'Elin Hovland', 'light', 420],
    ['policy', '', 'facilitator', 'dark', 1360],
  ]) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 860 });
    await open(page, `view=${view}&at=2025-03-31&${query}`);
    await expect(page.getByRole('table').first()).toContainText(text);
    await inspect(page, view);
  }
});

test('signs in with a key, says how to fill an empty ledger, and keeps a long list light', async ({
  page,
}) => {
  const { key } = await api('keys', { name: 'Test', scopes: ['read'], tenants: ['large'] });
  await page.goto(`${link.origin}/?view=person`);
  await inspect(page, 'sign-in');
  await page.getByLabel('Key').fill(key);
  await page.keyboard.press('Enter');
  await expect(page.getByText('whocould import access.xlsx')).toBeVisible();
  await api(
    'tenants/large/events',
    Array.from({ length: 3000 }, (_, n) => event(1, 'user.created', { user: `user-${n}` })),
  );
  const list = page.getByRole('table');
  await expect(async () => {
    await list.press('End');
    await expect(list).toContainText('user-2999', { timeout: 500 });
  }).toPass({ timeout: 60_000 });
  expect(await page.getByRole('row').count()).toBeLessThan(60);
});

test("the API's description opens with a key", async ({ page }) => {
  await page.goto(`${link.origin}/docs`);
  await page.locator('input').fill(link.hash.slice(5));
  await page.keyboard.press('Enter');
  await expect(page.getByText('Could this user do this in this space?').first()).toBeVisible();
});
