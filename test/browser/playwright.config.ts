export default {
  timeout: 120_000,
  expect: { timeout: 20_000 },
  workers: 1,
  reporter: 'list',
  outputDir: '../../test-results',
  use: {
    launchOptions: { executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium' },
    viewport: { width: 1360, height: 860 },
    timezoneId: 'Europe/Oslo',
    locale: 'en-GB',
    actionTimeout: 20_000,
  },
};
