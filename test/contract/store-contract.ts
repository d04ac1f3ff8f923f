import { openLedger } from '../support/ledger';
import { describeAgreement } from './agreement-contract';
import { describeControls } from './controls-contract';
import { describeDashboard } from './dashboard-contract';
import { describeEvidence } from './evidence-contract';
import { describeExport } from './export-contract';
import { describeLists } from './lists-contract';
import { describeLog } from './log-contract';
import { describePausing } from './pausing-contract';
import { describeQuarantine } from './quarantine-contract';
import { describeReviews } from './reviews-contract';
import { describeViews } from './views-contract';
import { describeUsage } from './usage-contract';

/** What every kind of store must do. There are no exemptions. */
export function describeStore(name, makeSettings, { propertyRuns }) {
  describe(`the store contract on ${name}`, () => {
    let ledger, forProperties;
    beforeAll(async () => {
      ledger = await openLedger(await makeSettings());
      // Many small transactions on SQLite are quicker without the threads, which all other tests here use.
      const { settings } = ledger;
      forProperties = settings.databaseUrl
        ? ledger
        : await openLedger(settings, { mayBlock: true });
    });

    describeLog(() => ledger);
    describeViews(() => ledger);
    describeExport(() => ledger);
    describeQuarantine(() => ledger);
    describeControls(() => ledger);
    describeEvidence(() => ledger);
    describeUsage(() => ledger);
    describeDashboard(() => ledger);
    describeReviews(() => ledger);
    describeAgreement(() => forProperties, propertyRuns);
    describeLists(() => forProperties, propertyRuns);
    describePausing(() => forProperties, Math.ceil(propertyRuns / 8));
  });
}
