import { counted } from '@whocould/domain';
import type { Rebuilt } from '@whocould/projection';
import type { Command } from 'commander';
import { usingLedger } from '../ledgers/using-ledger';
import { printable } from '../output/terminal';
import { examples, type Flags, settingsOf, withLedger } from './options';

export function addRebuild(program: Command): void {
  withLedger(program.command('rebuild'), 'All of them by default')
    .description('Work the views out again from the log alone. The change feed is kept')
    .addHelpText('after', examples('rebuild', 'rebuild --tenant acme'))
    .action((flags: Flags) =>
      usingLedger(settingsOf(flags), {}, async (ledger) => {
        const tenants = flags.tenant === undefined ? await ledger.rebuildable() : [flags.tenant];
        if (tenants.length === 0) console.log('There is nothing to rebuild.');
        for (const tenant of tenants)
          console.log(printable(describe(tenant, await ledger.rebuild(tenant))));
      }),
    );
}

function describe(tenant: string, { position, corrections, feedRestarted }: Rebuilt): string {
  const feed = feedRestarted
    ? 'The old views belonged to another log, so the feed starts afresh'
    : `The feed needed ${counted(corrections, 'correction')}`;
  return `Rebuilt ${tenant} from ${counted(position, 'event')}. ${feed}.`;
}
