import { DEFAULT_TENANT, QLIK_SETTINGS } from '@whocould/config';
import { LedgerError } from '@whocould/domain';
import type { Round } from '@whocould/qlik';
import { PARAMETERS, parseTime } from '@whocould/queries';
import type { Command } from 'commander';
import { report } from '../failures';
import { LocalLedger } from '../ledgers/local-ledger';
import { chooseTenant } from '../ledgers/using-ledger';
import { reportRound, teller } from '../output/receipts';
import { writeLines } from '../output/terminal';
import { stopSignal } from '../signals';
import {
  examples,
  type Flags,
  settingsOf,
  STORE_SETTINGS,
  valueOption,
  withFormat,
  withSettings,
} from './options';

type SyncFlags = Flags & Partial<Record<'follow' | 'snapshot' | 'confirmRemovals', boolean>>;

export function addQlik(program: Command): void {
  const command = program
    .command('qlik')
    .description('Work with a Qlik Cloud tenant')
    .command('sync')
    .description("Read a Qlik tenant's events, and reconcile with a snapshot of it")
    .addOption(
      valueOption('tenant', 'name', `The ledger's tenant. A new ledger's is "${DEFAULT_TENANT}"`),
    )
    .addOption(valueOption('since', 'time', 'Go back this far, into the archive where need be'))
    .option('--follow', 'Carry on until Ctrl-C')
    .option('--no-snapshot', 'Read events only')
    .option('--confirm-removals', PARAMETERS.confirmRemovals.description);
  const settings = QLIK_SETTINGS.filter(
    (name) => name !== 'qlikWebhookSecret' && name !== 'qlikTenant',
  );
  withSettings(withFormat(command, ['table', 'json']), [...settings, ...STORE_SETTINGS])
    .addHelpText(
      'after',
      examples(
        'qlik sync --qlik-url acme.eu.qlikcloud.com --since 2025-01-01',
        'qlik sync --qlik-url acme.eu.qlikcloud.com --follow',
      ),
    )
    .action(sync);
}

async function sync(flags: SyncFlags): Promise<void> {
  const settings = settingsOf(flags);
  if (settings.url !== undefined) {
    throw new LedgerError(
      'invalid-settings',
      'The sync works on the store itself. Unset WHOCOULD_URL, or give the Qlik settings to `whocould serve`.',
    );
  }
  const options = {
    // The start of a bare date, since a backfill must not miss that day.
    since: flags.since === undefined ? undefined : parseTime('since', flags.since, undefined),
    snapshot: flags.snapshot !== false,
    confirmRemovals: flags.confirmRemovals,
  };
  const [ledger, stop] = [await LocalLedger.open(settings, { mustExist: false }), stopSignal()];
  try {
    const tenant = await chooseTenant(ledger, flags.tenant ?? settings.qlikTenant, DEFAULT_TENANT);
    const qlik = ledger.qlikSync(tenant, stop);
    const show = async (round: Round): Promise<void> => {
      await ledger.catchUp(tenant);
      await ledger.seal(tenant);
      await reportRound(round, teller(flags.format === 'json'));
      if (flags.format === 'json') await writeLines([JSON.stringify(round)]);
    };
    if (!flags.follow) await show(await qlik.runOnce(options));
    else
      await qlik.follow(options, (round) =>
        round instanceof Error ? void report(round) : show(round),
      );
  } finally {
    await ledger.close();
  }
}
