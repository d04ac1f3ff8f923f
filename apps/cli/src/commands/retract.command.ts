import { DEFAULT_PAGE, MAX_PAGE, RETRACT } from '@whocould/queries';
import type { Command } from 'commander';
import { pages } from '../asking';
import { EXIT } from '../failures';
import { usingTenant } from '../ledgers/using-ledger';
import { RETRACTED } from '../output/change-layouts';
import { print } from '../output/print';
import { examples, type Flags, settingsOf, valueOption, withFormat, withLedger } from './options';
import { parametersOf, withParameters } from './parameters';

export function addRetract(program: Command): void {
  withFormat(
    withLedger(
      withParameters(program.command('retract'), RETRACT, ['limit']).addOption(
        valueOption(
          'limit',
          'number',
          `How many changes to show: up to ${MAX_PAGE}, ${DEFAULT_PAGE} by default`,
        ),
      ),
    ),
  )
    .addHelpText(
      'after',
      examples(
        'retract --import last --reason "The wrong export" --dry-run',
        'retract --import 3 --reason "Read with day and month swapped"',
        'retract --positions 17-20 --reason "Sent by a test system"',
      ),
    )
    .action((flags: Flags) =>
      usingTenant(settingsOf(flags), flags.tenant, async (ledger, tenant) => {
        const audit = await ledger.audit();
        const outcome = pages(parametersOf(RETRACT, flags), (asked) =>
          audit.retract(tenant, asked),
        );
        const { dryRun, heldBack } = await print(outcome, RETRACTED, flags.format);
        if (heldBack > 0) process.exitCode = EXIT.needsConfirmation;
        if (dryRun) return;
        await ledger.catchUp(tenant);
        await ledger.seal(tenant);
      }),
    );
}
