import { PACKABLE, packSpec } from '@whocould/queries';
import type { Command } from 'commander';
import { withIds } from '../asking';
import { deliver } from '../files';
import { chooseTenant, usingLedger, usingTenant } from '../ledgers/using-ledger';
import { printJson } from '../output/print';
import {
  examples,
  type Flags,
  repeated,
  settingsOf,
  STORE_SETTINGS,
  valueOption,
  withFormat,
  withLedger,
  withSettings,
} from './options';
import { parametersOf, withParameters } from './parameters';

export function addEvidence(program: Command): void {
  withFormat(withLedger(program.command('checkpoint')), ['table', 'json'])
    .description("Sign the size and root of a tenant's log. Keep the result somewhere else")
    .option('--public-key', 'Print the key that checks the signatures instead')
    .addHelpText(
      'after',
      examples('checkpoint > march.checkpoint', 'checkpoint --public-key > ledger.pub'),
    )
    .action((flags: Flags) =>
      usingLedger(settingsOf(flags), {}, async (ledger) => {
        const signed = await (
          await ledger.audit()
        ).checkpoint(await chooseTenant(ledger, flags.tenant));
        await (flags.format === 'json'
          ? printJson(signed)
          : deliver([flags.publicKey ? `${signed.publicKey}\n` : signed.note]));
      }),
    );

  const pack = program
    .command('pack')
    .description(
      'Write a question, its answer, the events behind it and their proofs into one file',
    )
    .addHelpText(
      'after',
      examples(
        'pack why --user cleo --space finance --action app.open --at 2025-03-31 --output cleo.pack.json',
      ),
    );
  for (const name of PACKABLE) {
    withLedger(withParameters(pack.command(name), packSpec(name)))
      .addOption(valueOption('output', 'file', 'Write to this file'))
      .action((flags: Flags) =>
        usingTenant(settingsOf(flags), flags.tenant, async (ledger, tenant) => {
          const parameters = await withIds(ledger, tenant, parametersOf(packSpec(name), flags));
          await deliver(
            [
              `${JSON.stringify(await (await ledger.audit()).pack(tenant, name, parameters), null, 2)}\n`,
            ],
            flags.output,
          );
        }),
      );
  }

  withSettings(program.command('verify'), [...STORE_SETTINGS, 'signingKeyFile'])
    .description(
      'Check the store against its tree and checkpoints or, offline, a pack or an export',
    )
    .argument('[file]', 'A pack or, with --checkpoint, an export')
    .addOption(valueOption('tenant', 'name', 'The tenant. All of them by default'))
    .addOption(
      valueOption(
        'checkpoint',
        'file',
        'A checkpoint saved earlier, which history must still extend',
      ),
    )
    .option('--key <key>', 'A trusted public key, or a file with one. May be repeated', repeated)
    .addHelpText(
      'after',
      examples(
        'verify',
        'verify --checkpoint march.checkpoint',
        'verify cleo.pack.json --key ledger.pub',
        'verify acme.ndjson --checkpoint march.checkpoint --key ledger.pub',
      ),
    )
    .action(async (file: string | undefined, { key, ...flags }: Flags) =>
      (await import('../verifying')).verify(file, [key ?? []].flat(), flags),
    );
}
