import { PACKABLE_QUESTIONS, packSpec } from '@whocould/queries';
import type { Command } from 'commander';
import { resolveNamesToIds } from '../run-question';
import { writeOutput } from '../files';
import { chooseTenant, usingLedger, usingTenant } from '../ledgers/using-ledger';
import { printJson } from '../output/print';
import {
  formatExamples,
  type Flags,
  collectRepeated,
  settingsFromFlags,
  STORE_SETTINGS,
  valueOption,
  addFormatOption,
  addLedgerOptions,
  addSettingOptions,
} from './options';
import { parametersFromFlags, addParameterOptions } from './parameter-options';

export function addEvidenceCommands(program: Command): void {
  addFormatOption(addLedgerOptions(program.command('checkpoint')), ['table', 'json'])
    .description(
      "Print a signed checkpoint of a tenant's log. Store it elsewhere to detect tampering later",
    )
    .option(
      '--public-key',
      'Print the public key that verifies checkpoints, instead of the checkpoint',
    )
    .addHelpText(
      'after',
      formatExamples('checkpoint > march.checkpoint', 'checkpoint --public-key > ledger.pub'),
    )
    .action((flags: Flags) =>
      usingLedger(settingsFromFlags(flags), {}, async (ledger) => {
        const signed = await ledger.audit().checkpoint(await chooseTenant(ledger, flags.tenant));
        await (flags.format === 'json'
          ? printJson(signed)
          : writeOutput([flags.publicKey ? `${signed.publicKey}\n` : signed.note]));
      }),
    );

  const pack = program
    .command('pack')
    .description(
      'Write an evidence pack: one file with a question, its answer, the events behind it and proofs',
    )
    .addHelpText(
      'after',
      formatExamples(
        'pack why --user cleo --space finance --action app.open --at 2025-03-31 --output cleo.pack.json',
      ),
    );
  for (const name of PACKABLE_QUESTIONS) {
    addLedgerOptions(addParameterOptions(pack.command(name), packSpec(name)))
      .addOption(
        valueOption('output', 'file', 'Write the pack to this file instead of standard output'),
      )
      .action((flags: Flags) =>
        usingTenant(settingsFromFlags(flags), flags.tenant, async (ledger, tenant) => {
          const parameters = await resolveNamesToIds(
            ledger,
            tenant,
            parametersFromFlags(packSpec(name), flags),
          );
          await writeOutput(
            [`${JSON.stringify(await ledger.audit().pack(tenant, name, parameters), null, 2)}\n`],
            flags.output,
          );
        }),
      );
  }

  addSettingOptions(program.command('verify'), [...STORE_SETTINGS, 'signingKeyFile'])
    .description(
      "Check that the store, an evidence pack, a review's package or an exported log has not been tampered with",
    )
    .argument(
      '[file]',
      "An evidence pack, a review's package, or an exported log if --checkpoint is given. Omit it to check the store",
    )
    .addOption(
      valueOption('tenant', 'name', 'The tenant to check. By default, all tenants are checked'),
    )
    .addOption(
      valueOption(
        'checkpoint',
        'file',
        'A checkpoint that you saved earlier. The log must still start with the events that it signed',
      ),
    )
    .option(
      '--key <key>',
      'A public key to trust, or a file that contains one. You can repeat this option',
      collectRepeated,
    )
    .addHelpText(
      'after',
      formatExamples(
        'verify',
        'verify --checkpoint march.checkpoint',
        'verify cleo.pack.json --key ledger.pub',
        'verify q1-review.zip --key ledger.pub',
        'verify acme.ndjson --checkpoint march.checkpoint --key ledger.pub',
      ),
    )
    .action(async (file: string | undefined, { key, ...flags }: Flags) =>
      (await import('../run-verify')).runVerify(file, [key ?? []].flat(), flags),
    );
}
