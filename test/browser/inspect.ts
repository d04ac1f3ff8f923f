import { join } from 'node:path';
import AxeBuilder from '@axe-core/playwright';
import { expect } from '@playwright/test';

/** Checks the view as it stands. SCREENSHOTS names a folder in which to keep a picture of it. */
export async function inspect(page, name) {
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
