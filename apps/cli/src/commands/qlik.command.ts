import { DEFAULT_TENANT, QLIK_SETTINGS } from '@whocould/config';
import { LedgerError } from '@whocould/domain';
import { type SyncRoundResult, SyncRoundError } from '@whocould/qlik';
import { PARAMETERS, parseTime } from '@whocould/queries';
import type { Command } from 'commander';
import { reportError, EXIT_CODES } from '../error-handling';
import { limitHeapGrowth } from '../heap-growth';
import { LocalLedger } from '../ledgers/local-ledger';
import { chooseTenant } from '../ledgers/using-ledger';
import { printSyncResult, createLinePrinter } from '../output/import-results';
import { writeLines } from '../output/terminal';
import { createStopSignal } from '../signals';
import {
  formatExamples,
  type Flags,
  settingsFromFlags,
  STORE_SETTINGS,
  valueOption,
  addFormatOption,
  addSettingOptions,
} from './options';
import { progress } from '../output/progress';

type SyncFlags = Flags & Partial<Record<'follow' | 'snapshot' | 'confirmRemovals', boolean>>;

export function addQlikCommand(program: Command): void {
  const command = program
    .command('qlik')
    .description('Work with a Qlik Cloud tenant')
    .command('sync')
    .description(
      "Import a Qlik tenant's events, then reconcile the ledger with the tenant's current state",
    )
    .addOption(
      valueOption(
        'tenant',
        'name',
        `The ledger tenant to import into. An empty ledger uses "${DEFAULT_TENANT}"`,
      ),
    )
    .addOption(
      valueOption(
        'since',
        'time',
        "Import events from this time on, using Qlik's audit archive if needed",
      ),
    )
    .option('--follow', 'Keep syncing until you press Ctrl-C')
    .option(
      '--no-snapshot',
      "Import only events, without reconciling with the tenant's current state",
    )
    .option('--confirm-removals', PARAMETERS.confirmRemovals.description);
  const settings = QLIK_SETTINGS.filter(
    (name) => name !== 'qlikWebhookSecret' && name !== 'qlikTenant',
  );
  addSettingOptions(addFormatOption(command, ['table', 'json']), [
    ...settings,
    'recordUsage',
    ...STORE_SETTINGS,
  ])
    .addHelpText(
      'after',
      formatExamples(
        'qlik sync --qlik-url acme.eu.qlikcloud.com --since 2025-01-01',
        'qlik sync --qlik-url acme.eu.qlikcloud.com --follow',
      ),
    )
    .action(runSync);
}

async function runSync(flags: SyncFlags): Promise<void> {
  const settings = settingsFromFlags(flags);
  if (settings.url !== undefined) {
    throw new LedgerError(
      'invalid-settings',
      'The sync works on the store itself. Unset WHOCOULD_URL, or give the Qlik settings to `whocould serve`.',
    );
  }
  const options = {
    // A date without a time means the start of that day, so that the backfill includes it.
    since: flags.since === undefined ? undefined : parseTime('since', flags.since, undefined),
    snapshot: flags.snapshot !== false,
    confirmRemovals: flags.confirmRemovals,
  };
  limitHeapGrowth();
  const ledger = await LocalLedger.open(settings, { mustExist: false });
  const stop = createStopSignal();
  try {
    const tenant = await chooseTenant(ledger, flags.tenant ?? settings.qlikTenant, DEFAULT_TENANT);
    const qlik = ledger.qlikSync(tenant, stop, (text) => progress.show(text));
    const handleRound = async (round: SyncRoundResult): Promise<void> => {
      progress.clear();
      await ledger.catchUp(tenant);
      await ledger.signCheckpoint(tenant);
      await printSyncResult(round, createLinePrinter(flags.format === 'json'));
      if (flags.format === 'json') await writeLines([JSON.stringify(round)]);
    };
    const handleFailure = async (error: unknown): Promise<void> => {
      progress.clear();
      const done = error instanceof SyncRoundError ? error.result : undefined;
      if (done && (done.accepted > 0 || done.snapshot)) await handleRound(done);
    };
    if (flags.follow) {
      await qlik.follow(options, async (round) => {
        if (!(round instanceof Error)) return handleRound(round);
        await handleFailure(round);
        reportError(round);
      });
      return;
    }
    const round = await qlik.runOnce(options).catch(async (error: unknown) => {
      await handleFailure(error);
      throw error;
    });
    await handleRound(round);
    if (round.snapshot?.heldBack) process.exitCode = EXIT_CODES.needsConfirmation;
  } finally {
    await ledger.close();
  }
}
