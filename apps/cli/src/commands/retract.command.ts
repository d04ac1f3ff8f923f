import { DEFAULT_PAGE_LIMIT, MAX_PAGE_LIMIT, RETRACT_SPEC } from '@whocould/queries';
import type { Command } from 'commander';
import { fetchPages } from '../run-question';
import { EXIT_CODES } from '../error-handling';
import { limitHeapGrowth } from '../heap-growth';
import { usingTenant } from '../ledgers/using-ledger';
import { RETRACTION_LAYOUT } from '../output/change-layouts';
import { printPages } from '../output/print';
import {
  formatExamples,
  type Flags,
  settingsFromFlags,
  valueOption,
  addFormatOption,
  addLedgerOptions,
} from './options';
import { parametersFromFlags, addParameterOptions } from './parameter-options';

export function addRetractCommand(program: Command): void {
  addFormatOption(
    addLedgerOptions(
      addParameterOptions(program.command('retract'), RETRACT_SPEC, ['limit']).addOption(
        valueOption(
          'limit',
          'number',
          `How many changes to show, up to ${MAX_PAGE_LIMIT}. The default is ${DEFAULT_PAGE_LIMIT}`,
        ),
      ),
    ),
  )
    .addHelpText(
      'after',
      formatExamples(
        'retract --import last --reason "The wrong export" --dry-run',
        'retract --import 3 --reason "Read with day and month swapped"',
        'retract --positions 17-20 --reason "Sent by a test system"',
      ),
    )
    .action((flags: Flags) =>
      usingTenant(settingsFromFlags(flags), flags.tenant, async (ledger, tenant) => {
        limitHeapGrowth();
        const audit = ledger.audit();
        const outcome = fetchPages(parametersFromFlags(RETRACT_SPEC, flags), (pageParameters) =>
          audit.retract(tenant, pageParameters),
        );
        const { dryRun, heldBack } = await printPages(outcome, RETRACTION_LAYOUT, flags.format);
        if (heldBack > 0) process.exitCode = EXIT_CODES.needsConfirmation;
        if (dryRun) return;
        await ledger.catchUp(tenant);
        await ledger.signCheckpoint(tenant);
      }),
    );
}
