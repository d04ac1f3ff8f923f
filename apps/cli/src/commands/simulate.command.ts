import { LedgerError } from '@whocould/domain';
import { MAX_PAGE_LIMIT, SIMULATE_SPEC } from '@whocould/queries';
import type { Command } from 'commander';
import { fetchPages, resolveNamesToIds } from '../run-question';
import { readWholeFile } from '../files';
import { usingTenant } from '../ledgers/using-ledger';
import { SIMULATION_LAYOUT } from '../output/change-layouts';
import { printPages } from '../output/print';
import {
  formatExamples,
  type Flags,
  settingsFromFlags,
  addFormatOption,
  addLedgerOptions,
} from './options';
import { parametersFromFlags, addParameterOptions } from './parameter-options';
import { withShareColumns } from '../output/layout';

export function addSimulateCommand(program: Command): void {
  addFormatOption(addLedgerOptions(addParameterOptions(program.command('simulate'), SIMULATE_SPEC)))
    .argument(
      '[file]',
      'A file of events, each of which needs only a type and data. Give - or nothing to read standard input',
    )
    .addHelpText(
      'after',
      formatExamples(
        'simulate plan.ndjson',
        `simulate <<< '{"type":"licence.assigned","data":{"user":"ada","licence":"analyzer"}}'`,
      ),
    )
    .action(async (file: string | undefined, flags: Flags) => {
      if (file === undefined && process.stdin.isTTY)
        throw new LedgerError('invalid-request', 'Name a file of events, or pipe them in.');
      const events = await readWholeFile(file ?? '-');
      await usingTenant(settingsFromFlags(flags), flags.tenant, async (ledger, tenant) => {
        const audit = ledger.audit();
        const parameters = await resolveNamesToIds(
          ledger,
          tenant,
          parametersFromFlags(SIMULATE_SPEC, flags),
        );
        const answers = fetchPages(
          { ...parameters, limit: parameters.limit ?? String(MAX_PAGE_LIMIT) },
          (pageParameters) => audit.simulate(tenant, pageParameters, events),
        );
        await printPages(
          answers,
          withShareColumns(SIMULATION_LAYOUT, parameters.shares),
          flags.format,
        );
      });
    });
}
