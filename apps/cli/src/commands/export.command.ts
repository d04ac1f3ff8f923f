import type { Command } from 'commander';
import { chooseTenant, usingLedger } from '../ledgers/ledger';
import { outputClosed, printable, write } from '../output/terminal';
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
        'export --tenant acme | whocould import --tenant acme --database-url postgres://localhost/ledger',
      ),
    )
    .action((flags: Flags) =>
      usingLedger(settingsOf(flags), {}, async (ledger) => {
        const decoder = new TextDecoder();
        for await (const piece of await ledger.export(await chooseTenant(ledger, flags.tenant))) {
          if (outputClosed.signal.aborted) return;
          // Anywhere but on a terminal, the bytes must be exactly the entries'.
          if (!process.stdout.isTTY) await write(piece);
          else
            await write(
              decoder.decode(Buffer.from(piece), { stream: true }).replace(/[^\n]+/g, printable),
            );
        }
      }),
    );
}
