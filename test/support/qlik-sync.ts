import { readSettings } from '@whocould/config';
import { QlikSyncFactory } from '@whocould/qlik';
import { openLedger } from './ledger';
import { asAuditItem, march, qlikEvent } from './qlik-samples';
import { API_KEY, startQlik } from './qlik-stand-in';

export const EVENTS_ONLY = { snapshot: false };

export const audit = (time, type, data, userid?) =>
  asAuditItem(qlikEvent(time, type, data, { userid }));

/** A ledger and a stand-in for Qlik on one clock, which `run` sets. */
export async function setUpSync(flags = { qlikApiKey: API_KEY }) {
  const world = { now: march(1) };
  const clock = () => Date.parse(world.now);
  const qlik = await startQlik(clock);
  const ledger = await openLedger(undefined, { clock });
  const tenant = ledger.tenant();
  const progress = [];
  // A new one each time, so that only the stored cursors carry over.
  const sync = (more = {}, stop = new AbortController().signal) =>
    tenant.app
      .get(QlikSyncFactory)
      .create(
        tenant.name,
        readSettings({ qlikUrl: qlik.url, ...flags, ...more }, {}),
        stop,
        (text) => progress.push(text),
      );
  async function run(now, options = { snapshot: true }, more = {}) {
    world.now = now;
    try {
      return await sync(more).runOnce(options);
    } finally {
      await tenant.catchUp();
    }
  }
  return { qlik, ledger, tenant, world, progress, sync, run };
}
