import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { DatabaseSync } from '@photostructure/sqlite';
import { expect, test } from '@playwright/test';
import { event } from '../support/events';
import { inspect } from './inspect';

const HOSTILE = '<img src=x onerror=alert(1)>';
const MAIN = join(__dirname, '../../dist/apps/cli/src/main.js');
let demo, folder, link, troubles;

const api = (path, body) =>
  fetch(new URL(`/v1/${path}`, link), {
    method: 'POST',
    headers: { authorization: `Bearer ${link.hash.slice(5)}` },
    body: typeof body === 'string' ? body : JSON.stringify(body),
  }).then((response) => response.json());
const open = (page, query = '') => page.goto(`${link.origin}/?${query}${link.hash}`);

test.beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), 'whocould-test-'));
  demo = spawn(process.execPath, [MAIN, 'demo', '--data', folder, '--port', '0'], {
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

test('shows what people did beside what they could, with the period that the record covers', async ({
  page,
}) => {
  await open(page, 'view=findings');
  await expect(page.getByRole('table', { name: 'Used while denied' })).toContainText('Elin');
  await expect(page.getByText(/the ledger agrees with \d+ and denies 1\./)).toBeVisible();
  await open(page, 'view=person&user=u-dev');
  await expect(page.getByRole('row', { name: /Payroll/ })).toContainText(
    /29 Apr 2025|Apr 29, 2025|2025-04-29/,
  );
  await expect(page.getByText('The record of use covers')).toBeVisible();
  await inspect(page, 'last-used');
  await open(
    page,
    'view=ask&space=payroll&action=app.open&at=2025-03-31&why=u-dev&whyAction=app.open',
  );
  await expect(page.getByRole('listitem').filter({ hasText: 'Last used' })).toContainText(
    'the record of use covers',
  );
});

test('finds by keyboard who could open apps on a past date, and why, and then moves the date', async ({
  page,
}) => {
  await page.goto(link.href);
  await expect(page.getByRole('table', { name: 'Latest changes' })).toBeVisible();
  expect(page.url()).not.toContain('key');
  await inspect(page, 'overview');

  await page.getByRole('link', { name: 'Ask', exact: true }).press('Enter');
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
    /Internal Audit.*Can view.*by Johanna Weiß.*Analyzer/,
  );
  await page.reload();
  await expect(page.getByRole('dialog')).toContainText(
    'Dev Raman could open apps in Payroll on 31 Mar 2025, 00:00 Europe/Oslo',
  );
  await expect(page.getByRole('dialog')).not.toContainText(/UTC|consumer|role\.granted/);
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
  await expect(page.getByRole('row').filter({ hasText: HOSTILE }).first()).toContainText(
    /May have gained .+ in .+: .*the account was created.* by test/,
  );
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
    ['space', 'space=payroll', 'Can view via Internal Audit', 'light', 1360],
    ['person', 'user=u-cleo', 'Analyzer', 'dark', 1360],
    ['compare', 'from=2025-01-01&space=payroll', 'Elin Hovland', 'light', 420],
    ['policy', '', 'Can manage', 'dark', 1360],
  ]) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 860 });
    await open(page, `view=${view}&at=2025-03-31&${query}`);
    await expect(page.getByRole('table').first()).toContainText(text);
    await inspect(page, view);
  }
});

test('shows a report on the page, sorted and filtered, and one of leavers from a roster', async ({
  page,
}) => {
  await open(page, 'view=reports&space=payroll&at=2025-03-31');
  await page
    .getByRole('region', { name: 'Access review' })
    .getByRole('button', { name: 'Show' })
    .click();
  const people = page.locator('[role=rowgroup] [role=cell]:first-child');
  const sort = page.getByRole('button', { name: 'Person' });
  await sort.click();
  await expect(people).toHaveText(['Ada Brandt', 'Dev Raman', 'Johanna Weiß', 'Marek Novak']);
  await sort.click();
  await expect(people.first()).toHaveText('Marek Novak');
  await inspect(page, 'report');
  await page.getByLabel('Filter').fill('can view audit');
  await expect(people).toHaveText(['Dev Raman']);

  await open(page, 'view=reports&space=payroll');
  await page
    .getByLabel('Choose the roster')
    .setInputFiles(join(__dirname, '../../docs/examples/roster.csv'));
  await expect(page.getByRole('row').filter({ hasText: 'Dev Raman' })).toContainText(
    /Kept access.*18\.\dYes.*Internal Audit/,
  );
  await inspect(page, 'leavers');
});

test('drags the instant along the timeline', async ({ page }) => {
  await open(page, 'view=ask&space=payroll&action=app.open&at=2025-04-30');
  const who = page.getByRole('table', { name: 'Who could' });
  await expect(who).toContainText('Dev Raman');
  const slider = page.getByRole('slider');
  await expect(slider).toBeEnabled();
  await slider.press('ArrowRight');
  await expect(page.getByLabel('As of')).toHaveValue('2025-05-01');
  await expect(who).not.toContainText('Dev Raman');
  await slider.dragTo(slider, { targetPosition: { x: 2, y: 10 } });
  await expect(page.getByLabel('As of')).toHaveValue(/^2024-01/);
});

test('has a page for a group, an app, the log, the quarantine and each review of the demo', async ({
  page,
}) => {
  await api(
    'tenants/stray/imports?skipInvalid=true',
    `${JSON.stringify(event(1, 'user.created', { user: 'a' }))}\n${JSON.stringify(event(1, 'user.craeted', { user: 'b' }))}\n`,
  );
  for (const [query, link, text] of [
    ['view=group', 'Internal Audit', /Payroll.*Can view.*Dev Raman/],
    ['view=app&at=2025-03-31', 'Salaries', /Section Access.*Dev Raman.*Who did use it/],
    ['view=reviews', 'Finance and payroll, this quarter', /Open.*Sign|Close the review/],
    [
      'view=reviews&tab=removals',
      'Finance and payroll, spring 2025',
      /Closed.*alters 1 item.*2 verified/,
    ],
    ['view=overview&user=u-marek', 'Data', /What to do/],
  ]) {
    await open(page, `tenant=fernwick&${query}`);
    await page.getByRole('link', { name: link, exact: true }).click();
    await expect(page.getByRole('main')).toContainText(text);
    await inspect(page, link);
  }
  await page.getByRole('link', { name: 'Log' }).click();
  await expect(page.getByRole('row').nth(1)).toContainText(
    /Account changed.*Marek Novak · disabled.*hr-sync/,
  );

  await page.getByRole('link', { name: 'Quarantine' }).click();
  await page.getByRole('button', { name: 'Open message' }).click();
  const message = page.getByLabel('The message');
  await message.fill((await message.inputValue()).replace('craeted', 'created'));
  await inspect(page, 'quarantine');
  await page.getByRole('button', { name: 'Try again' }).click();
  await expect(page.getByRole('dialog')).toContainText('The message is stored');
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

test.describe('a tenant with its own policy and dated lists', () => {
  test.describe.configure({ mode: 'serial' });

  const NEXT_YEAR = new Date().getUTCFullYear() + 1;
  const ENDS = `${NEXT_YEAR}-06-15T10:00:00Z`;
  const STARTS = `${NEXT_YEAR}-10-15T10:00:00Z`;
  const POLICY = {
    name: 'wiki-1',
    spaceTypes: [{ name: 'wiki', roles: ['reader', 'editor'] }],
    roleIncludes: [{ role: 'editor', includes: ['reader'] }],
    actions: [
      { name: 'page.read', label: 'Read pages' },
      { name: 'page.edit', label: 'Edit pages' },
    ],
    rules: [
      { spaceType: 'wiki', action: 'page.read', allow: ['reader'] },
      { spaceType: 'wiki', action: 'page.edit', allow: ['editor'] },
    ],
  };
  const BETWEEN = /The list "hr" of 1 Mar 2025, 01:00 Europe\/Oslo found a change/;

  const wiki = (page, query = '') => open(page, `tenant=wiki&space=handbook&${query}`);
  const why = (page, user, query = '') =>
    wiki(page, `view=ask&why=${user}&whyAction=page.read&${query}`);
  const SECTIONS = {
    Imports: 'Data',
    'Add files': 'Data',
    Policy: 'Browse',
    People: 'Browse',
    Spaces: 'Browse',
  };
  async function visit(page, label) {
    for (const name of [SECTIONS[label], label].filter(Boolean))
      await page.getByRole('link', { name, exact: true }).click();
  }
  const excuse = (status) =>
    (troubles = troubles.filter((text) => !text.includes(`status of ${status}`)));

  function whocould(files, ...words) {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    return promisify(execFile)(
      process.execPath,
      [MAIN, ...words, ...Object.keys(files), '--tenant', 'wiki', '--url', link.origin],
      { cwd: folder, env: { WHOCOULD_KEY: link.hash.slice(5) } },
    );
  }

  const list = (asOf, members) =>
    whocould(
      {
        'members.csv': `user,group\n${members.map((user) => `${user},writers\n`).join('')}`,
        'nesting.csv': 'group,parent_group\nwriters,staff\n',
        [`${HOSTILE}.csv`]: 'group,space,role\nstaff,handbook,editor\n',
      },
      ...['import', '--list', 'hr', '--as-of', asOf],
    );

  test.beforeAll(async () => {
    await whocould({ 'policy.json': JSON.stringify(POLICY) }, 'policy', 'adopt');
    const reads = (user, until) => ({ user, space: 'handbook', roles: ['reader'], until });
    await api('tenants/wiki/events', [
      event(1, 'space.created', { space: 'handbook', type: 'wiki' }),
      event(2, 'role.granted', reads('temp', ENDS)),
      event(2, 'role.granted', reads('gone', '2025-01-20T00:00:00Z')),
      event(2, 'licence.assigned', { user: 'temp', licence: 'stray' }),
      event(2, 'user.created', { user: 'TEMP' }),
      event(STARTS, 'role.granted', reads('hire'), { scheduled: true }),
    ]);
    await list('2025-01-10', ['ann', 'bob']);
    await list('2025-03-01', ['ann', 'cyd']);
  });

  test("shows the server's caveats once, in the reader's zone, and names the findings", async ({
    page,
  }) => {
    for (const query of [
      'view=ask&action=page.read',
      'view=space',
      'view=person&user=bob',
      'view=compare&from=2025-01-15',
    ]) {
      await wiki(page, `${query}&at=2025-02-01`);
      await expect(page.getByText(BETWEEN)).toHaveCount(1);
    }
    await why(page, 'bob', 'at=2025-02-01');
    await expect(page.getByRole('dialog').getByText(BETWEEN)).toBeVisible();
    await expect(page.getByText('found a change here')).toHaveCount(1);
    await expect(page.getByRole('dialog').getByRole('listitem')).toContainText([
      'bob',
      /Groupwriters.*event/,
      /Within the groupstaff.*event/,
      'editor which includes reader and permits this',
      'Policy adopted from the start',
    ]);
    await expect(page.getByRole('dialog')).not.toContainText(/licence/i);
    await inspect(page, 'why-nested');
    await wiki(page, 'at=2024-01-01');
    await expect(page.getByText('This reaches back before the record')).toHaveCount(1);
    await wiki(page, 'view=findings');
    await expect(page.getByRole('region', { name: 'Ids that look alike' })).toContainText(
      /What to do.*TEMP/,
    );
  });

  test('tells ends and starts that lie ahead from what is open or held now', async ({ page }) => {
    await wiki(page, 'view=space');
    const bar = (text) => page.getByRole('img').filter({ hasText: text }).first();
    const open = await bar('editor via writers → staff').boundingBox();
    const ending = await bar(`reader until 15 Jun ${NEXT_YEAR}`).boundingBox();
    const starting = await bar(`reader from 15 Oct ${NEXT_YEAR}`).boundingBox();
    const now = await page.locator('.marker').first().boundingBox();
    expect(ending.x + ending.width).toBeGreaterThan(now.x);
    expect(ending.x + ending.width).toBeLessThan(starting.x);
    expect(starting.x).toBeLessThan(open.x + open.width - 50);
    await expect(page.locator('.bar.scheduled')).toHaveCount(1);
    await inspect(page, 'space-ahead');

    await wiki(page);
    const changes = page.getByRole('table', { name: 'Latest changes' });
    await expect(changes).toContainText(`until 15 Jun ${NEXT_YEAR}, 12:00`);
    await expect(changes).not.toContainText('hire');
    await page.getByLabel('As of').fill(`${NEXT_YEAR}-12-01`);
    await expect(changes.getByRole('row').filter({ hasText: 'hire' })).toContainText('scheduled');
    await wiki(page, `view=ask&action=page.read&span=period&at=${NEXT_YEAR}-12-01`);
    await expect(page.getByRole('row').filter({ hasText: 'hire' })).toContainText('scheduled');
    await why(page, 'temp');
    await expect(page.getByRole('dialog')).toContainText(`until 15 Jun ${NEXT_YEAR}, 12:00`);
    await why(page, 'gone');
    await expect(page.getByRole('dialog')).toContainText('Ran out on 20 Jan 2025, 01:00');
  });

  test("says nothing of licences, and leaves another tenant's actions behind", async ({ page }) => {
    await open(page, 'view=reports&action=app.open&actions=app.open&second=app.delete');
    await expect(page.getByRole('region', { name: 'Licence mismatch' })).toBeVisible();
    await page.getByLabel('Tenant').selectOption('wiki');
    expect(page.url()).not.toContain('app.');
    const main = page.getByRole('main');
    for (const [view, text] of [
      ['Overview', 'under the policy wiki-1'],
      ['Reports', 'Access review'],
      ['Policy', 'Read pages'],
      ['People', 'temp'],
      ['temp', 'handbook'],
    ]) {
      await visit(page, view);
      await expect(main).toContainText(text);
      await expect(page.getByText('Asking the ledger')).toHaveCount(0);
      await expect(main).not.toContainText(/licence(?! stray was assigned)|not on record/i);
    }
    await visit(page, 'Ask');
    await expect(page.getByPlaceholder('Such as "Read pages"')).toBeVisible();
  });

  test('takes back an import after a dry run, with an admin key only', async ({ page }) => {
    const dialog = page.getByRole('dialog');
    const confirm = dialog.getByRole('button', { name: 'Take it back' });
    const row = page.getByRole('row').filter({ hasText: '1 Mar 2025' });
    const tryOut = async () => {
      await row.getByRole('button', { name: 'Take back' }).click();
      await dialog.getByLabel('Reason').fill('The wrong export & more');
      await expect(confirm).toHaveCount(0);
      await page.keyboard.press('Enter');
    };
    const { key } = await api('keys', { name: 'Reader', scopes: ['read'], tenants: ['wiki'] });
    await page.goto(`${link.origin}/?view=imports#key=${key}`);
    await tryOut();
    await expect(dialog.getByRole('alert')).toContainText('Only an admin key');
    await expect(confirm).toHaveCount(0);
    excuse(403);

    await wiki(page, 'view=ask&action=page.read&at=2025-04-01');
    const who = page.getByRole('table', { name: 'Who could' });
    await expect(who).toContainText('cyd');
    await visit(page, 'Imports');
    await expect(row).toContainText(`${HOSTILE}.csv`);
    await tryOut();
    await expect(dialog.getByRole('row').filter({ hasText: 'bob' })).toContainText(
      '2 actions gained',
    );
    await expect(dialog.getByRole('row').filter({ hasText: 'cyd' })).toContainText(
      '2 actions lost',
    );
    await expect(dialog).toContainText('Nothing has changed yet');
    await expect(page.locator('img')).toHaveCount(0);
    await inspect(page, 'take-back');
    await confirm.click();
    await expect(dialog).toContainText('Took back');
    await dialog.getByRole('button', { name: 'Close' }).click();
    await expect(row).toContainText('taken back');
    await inspect(page, 'imports');
    await visit(page, 'Ask');
    await expect(who).not.toContainText('cyd');
    await page.getByRole('link', { name: 'Why: bob' }).click();
    await expect(dialog).toContainText(/Taken back.*event \d+, by event \d+/);
  });

  test('imports a file with unknown headers into a new tenant, asks about it, and undoes it', async ({
    page,
  }) => {
    const text =
      'Hvem;Hvor;Nivå;Fra;Slutt;Avdeling\nSøren;Salg;Viewer;14.01.2025;31.03.2025;Økonomi\nÅsa;Salg;Can manage;14.01.2025;;IT\n';
    await wiki(page, 'view=upload');
    await page.getByLabel('Into the tenant').fill('wikki');
    await page.getByLabel('Type of space').fill('managed');
    await page.getByLabel('Licence, if not given').fill('Professional');
    const bytes = [...Buffer.from(text, 'latin1')];
    const dataTransfer = await page.evaluateHandle(`{
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array([${bytes.join()}])], 'tilgang.csv'));
      transfer;
    }`);
    await page.getByText('Drop files here').dispatchEvent('drop', { dataTransfer });
    await expect(page.getByRole('alert')).toContainText('It has none for user, space or role');
    await expect(page.getByRole('cell', { name: 'Søren' })).toBeVisible();
    await inspect(page, 'upload-refused');

    for (const [header, field] of [
      ['Hvem', 'User'],
      ['Hvor', 'Space'],
      ['Nivå', 'Role'],
      ['Fra', 'From'],
    ])
      await page.getByLabel(`Meaning of ${header}`).selectOption({ label: field });
    await expect(page.getByRole('alert')).toHaveText(/^[^.]*\. The column "Slutt" holds dates/);
    await page.getByRole('button', { name: 'Use: Read the column “Slutt” as Until' }).click();
    await page.getByRole('button', { name: 'Use: Read “Viewer”' }).click();
    await expect(page.getByRole('list', { name: 'Matched and created' })).toContainText(
      'Creates 2 users: Søren, Åsa',
    );
    await expect(page.getByRole('table', { name: 'Who would gain' })).toContainText(
      /Søren.*Salg.*gained.*1 Apr 2025/,
    );
    await expect(page.getByText('This creates the tenant “wikki”')).toContainText(
      'Did you mean “wiki”?',
    );
    await inspect(page, 'upload');
    await page.getByLabel('Save this mapping').fill('norsk');
    await page.getByRole('button', { name: 'Import into wikki' }).click();
    const row = page
      .getByRole('table', { name: 'Imports' })
      .getByRole('row')
      .filter({ hasText: 'tilgang.csv' });
    await expect(row).toBeVisible();

    await visit(page, 'Add files');
    await page.getByLabel('Saved mapping').selectOption('norsk');
    await page
      .getByLabel('Files', { exact: true })
      .setInputFiles({ name: 'again.csv', mimeType: 'text/csv', buffer: Buffer.from(text) });
    await expect(page.getByText('This would store 0 events')).toBeVisible();

    const ask = () => open(page, 'tenant=wikki&view=ask&space=Salg&action=app.open&at=2025-02-01');
    await ask();
    await expect(page.getByRole('table', { name: 'Who could' })).toContainText('Søren');
    await visit(page, 'Imports');
    await row.getByRole('button', { name: 'Take back' }).click();
    await page.getByLabel('Reason').fill('A trial');
    await page.keyboard.press('Enter');
    await page.getByRole('button', { name: 'Take it back' }).click();
    await expect(page.getByRole('dialog')).toContainText('Took back 5 events');
    await ask();
    await expect(page.getByRole('main')).toContainText(/Nobody|no space/i);
    await expect(page.getByRole('main')).not.toContainText('Søren');
    excuse(400);
    excuse(404);
  });

  test('warns where a retraction would hold removals back, or has more changes than it shows', async ({
    page,
  }) => {
    for (const [asOf, count] of [
      ['2025-05-01', 10],
      ['2025-06-01', 6],
      ['2025-07-01', 4],
    ]) {
      const rows = Array.from({ length: count }, (_, n) => `user-${n},handbook,reader\n`);
      await api(
        `tenants/wiki/imports?list=crowd&file=${asOf}.csv&asOf=${asOf}`,
        `user,space,role\n${rows.join('')}`,
      );
    }
    await page.route('**/retractions?*', (route) =>
      route.continue({
        url: route
          .request()
          .url()
          .replace(/limit=\d+/, 'limit=2'),
      }),
    );
    await wiki(page, 'view=imports');
    await page.getByRole('row').filter({ hasText: '2025-06-01.csv' }).getByRole('button').click();
    await page.getByLabel('Reason').fill('A trial');
    await page.keyboard.press('Enter');
    await expect(page.getByRole('dialog')).toContainText(
      /only the first 2 changes.*A cut or filtered export.*confirm the 6 removals held back/,
    );
  });

  test('shows why the views have stopped, in place of every earlier answer', async ({ page }) => {
    await wiki(page, 'view=ask&action=page.read');
    await expect(page.getByRole('table')).toContainText('ann');
    await visit(page, 'Spaces');
    await expect(page.getByRole('table').first()).toContainText('ann');
    await expect(page.getByText('Live', { exact: true })).toBeVisible();
    const views = new DatabaseSync(join(folder, 'views.sqlite'), { timeout: 5000 });
    views.exec(
      `create trigger stop before insert on events begin select raise(abort, 'no room'); end`,
    );
    try {
      await api('tenants/wiki/events', [
        event(new Date().toISOString(), 'user.deleted', { user: 'ann' }),
      ]);
      await expect(page.getByRole('alert')).toContainText(/have stopped.*log has the cause/);
      await expect(page.getByRole('table')).toHaveCount(0);
      await visit(page, 'Ask');
      expect(await page.getByRole('table').count()).toBe(0);
      await expect(page.getByRole('alert')).toContainText('have stopped');
    } finally {
      views.exec('drop trigger stop');
      views.close();
    }
    excuse(503);
  });
});
