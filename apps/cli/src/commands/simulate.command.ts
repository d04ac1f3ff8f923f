import { LedgerError } from '@whocould/domain';
import { MAX_PAGE, SIMULATE } from '@whocould/queries';
import type { Command } from 'commander';
import { pages, withIds } from '../asking';
import { readWhole } from '../files';
import { usingTenant } from '../ledgers/using-ledger';
import { SIMULATION } from '../output/change-layouts';
import { print } from '../output/print';
import { examples, type Flags, settingsOf, withFormat, withLedger } from './options';
import { parametersOf, withParameters } from './parameters';

export function addSimulate(program: Command): void {
  withFormat(withLedger(withParameters(program.command('simulate'), SIMULATE)))
    .argument('[file]', 'The events, which need only a type and data; - or none for standard input')
    .addHelpText(
      'after',
      examples(
        'simulate plan.ndjson',
        `simulate <<< '{"type":"licence.assigned","data":{"user":"ada","licence":"analyzer"}}'`,
      ),
    )
    .action(async (file: string | undefined, flags: Flags) => {
      if (file === undefined && process.stdin.isTTY)
        throw new LedgerError('invalid-request', 'Name a file of events, or pipe them in.');
      const events = await readWhole(file ?? '-');
      await usingTenant(settingsOf(flags), flags.tenant, async (ledger, tenant) => {
        const [audit, parameters] = [
          await ledger.audit(),
          await withIds(ledger, tenant, parametersOf(SIMULATE, flags)),
        ];
        const answers = pages(
          { ...parameters, limit: parameters.limit ?? String(MAX_PAGE) },
          (asked) => audit.simulate(tenant, asked, events),
        );
        await print(answers, SIMULATION, flags.format);
      });
    });
}
