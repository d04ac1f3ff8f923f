import type { Command } from 'commander';
import { usingTenant } from '../ledgers/using-ledger';
import { ERASURE_LAYOUT } from '../output/erasure-layout';
import { printPages } from '../output/print';
import {
  addFormatOption,
  addLedgerOptions,
  collectRepeated,
  type Flags,
  formatExamples,
  settingsFromFlags,
  valueOption,
} from './options';

export function addEraseCommand(program: Command): void {
  const command = program
    .command('erase')
    .description(
      "Erase a person's names, emails and subjects, and keep the proof. It cannot be undone",
    )
    .addOption(valueOption('user', 'id', 'The exact id of the user').makeOptionMandatory())
    .addOption(valueOption('reason', 'text', 'Why. It stays in the log').makeOptionMandatory())
    .option('--dry-run', 'Show what would go, and change nothing')
    .addOption(
      valueOption(
        'id',
        'keep|replace',
        'By default, the id is replaced unless it is plainly made by a machine',
      ),
    )
    .option(
      '--also <text>',
      'Further text to erase, such as a nickname. It may be repeated',
      collectRepeated,
    );
  addFormatOption(addLedgerOptions(command))
    .addHelpText(
      'after',
      formatExamples(
        'erase --user cleo --reason "Request 2026-114" --dry-run',
        'erase --user cleo --reason "Request 2026-114" --also "C. Marsh"',
      ),
    )
    .action((flags: Flags) =>
      usingTenant(settingsFromFlags(flags), flags.tenant, async (ledger, tenant) => {
        const { user, reason, dryRun, id, also } = flags;
        const outcome = await ledger.audit().erase(tenant, { user, reason, dryRun, id, also });
        if (!outcome.dryRun) await ledger.signCheckpoint(tenant);
        await printPages([outcome], ERASURE_LAYOUT, flags.format);
      }),
    );
}
