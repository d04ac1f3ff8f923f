import type { Command } from 'commander';
import { writeOutput } from '../files';
import { chooseTenant, usingLedger } from '../ledgers/using-ledger';
import { formatExamples, type Flags, settingsFromFlags, addLedgerOptions } from './options';

export function addExportCommand(program: Command): void {
  addLedgerOptions(program.command('export'))
    .description(
      "Print a tenant's whole log, one entry per line. `import` can restore it into an empty store",
    )
    .addHelpText(
      'after',
      formatExamples(
        'export --tenant acme | gzip > acme.ndjson.gz',
        'export --tenant acme | whocould import --tenant acme --database-url postgres://USER@localhost/ledger',
      ),
    )
    .action((flags: Flags) =>
      usingLedger(settingsFromFlags(flags), {}, async (ledger) => {
        await writeOutput(await ledger.export(await chooseTenant(ledger, flags.tenant)));
      }),
    );
}
