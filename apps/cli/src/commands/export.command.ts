import type { Command } from 'commander';
import { deliver } from '../files';
import { chooseTenant, usingLedger } from '../ledgers/using-ledger';
import { examples, type Flags, settingsOf, withLedger } from './options';

export function addExport(program: Command): void {
  withLedger(program.command('export'))
    .description(
      "Print a tenant's whole log, one entry a line. `import` restores it into any empty store",
    )
    .addHelpText(
      'after',
      examples(
        'export --tenant acme | gzip > acme.ndjson.gz',
        'export --tenant acme | whocould import --tenant acme --database-url postgres://USER@localhost/ledger',
      ),
    )
    .action((flags: Flags) =>
      usingLedger(settingsOf(flags), {}, async (ledger) => {
        await deliver(await ledger.export(await chooseTenant(ledger, flags.tenant)));
      }),
    );
}
