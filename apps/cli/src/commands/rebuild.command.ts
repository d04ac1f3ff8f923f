import { formatCount } from '@whocould/domain';
import type { RebuildResult } from '@whocould/projection';
import type { Command } from 'commander';
import { usingLedger } from '../ledgers/using-ledger';
import { escapeForTerminal } from '../output/terminal';
import { formatExamples, type Flags, settingsFromFlags, addLedgerOptions } from './options';

export function addRebuildCommand(program: Command): void {
  addLedgerOptions(program.command('rebuild'), 'By default, all tenants are rebuilt')
    .description('Rebuild the query views by replaying the event log. The change feed is kept')
    .addHelpText('after', formatExamples('rebuild', 'rebuild --tenant acme'))
    .action((flags: Flags) =>
      usingLedger(settingsFromFlags(flags), {}, async (ledger) => {
        const tenants =
          flags.tenant === undefined ? await ledger.rebuildableTenants() : [flags.tenant];
        if (tenants.length === 0) console.log('There is nothing to rebuild.');
        for (const tenant of tenants)
          console.log(escapeForTerminal(formatRebuildResult(tenant, await ledger.rebuild(tenant))));
      }),
    );
}

function formatRebuildResult(
  tenant: string,
  { position, corrections, feedRestarted }: RebuildResult,
): string {
  const feed = feedRestarted
    ? 'The old views belonged to another log, so the feed starts afresh'
    : `The feed needed ${formatCount(corrections, 'correction')}`;
  return `Rebuilt ${tenant} from ${formatCount(position, 'event')}. ${feed}.`;
}
