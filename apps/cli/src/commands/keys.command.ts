import type { KeyDetails } from '@whocould/auth';
import { formatTime, LedgerError } from '@whocould/domain';
import { parseTime } from '@whocould/queries';
import type { Command } from 'commander';
import { fetchPages } from '../run-question';
import type { AuditClient } from '../ledgers/ledger';
import { usingLedger } from '../ledgers/using-ledger';
import { defineTable } from '../output/layout';
import { printPages, printJson } from '../output/print';
import { escapeForTerminal, writeLines } from '../output/terminal';
import {
  formatExamples,
  type Flags,
  LEDGER_SETTINGS,
  collectRepeated,
  settingsFromFlags,
  valueOption,
  addFormatOption,
  addSettingOptions,
} from './options';

const KEYS_TABLE = defineTable<{ items: KeyDetails[] }>(
  'id name scopes tenants status createdAt createdBy expiresAt user',
  ({ items }) => items.map((key) => ({ ...key, tenants: key.tenants ?? '(all)' })),
);

export function addKeysCommand(program: Command): void {
  const keys = program
    .command('keys')
    .description('Create, list and revoke API keys')
    .addHelpText(
      'after',
      formatExamples(
        'keys create --name auditor --scope read --tenant acme --expires 2030-01-01',
        'keys list',
        'keys revoke 3f9c1a7e52b0',
      ),
    );
  const addSubcommand = (name: string, description: string): Command =>
    addSettingOptions(keys.command(name).description(description), LEDGER_SETTINGS);

  addFormatOption(
    addSubcommand('create', 'Create an API key and print it. It cannot be shown again'),
    ['table', 'json'],
  )
    .addOption(
      valueOption(
        'name',
        'text',
        'A name that says who or what uses the key',
      ).makeOptionMandatory(),
    )
    .requiredOption(
      '--scope <scope>',
      'What the key may do: ingest, read, review, or admin, which includes all. You can repeat this option',
      collectRepeated,
    )
    .option(
      '--tenant <name>',
      'A tenant that the key may access. You can repeat this option',
      collectRepeated,
    )
    .option('--all-tenants', 'Let the key access every tenant, including future ones')
    .addOption(valueOption('expires', 'time', 'The time at which the key expires'))
    .addOption(valueOption('user', 'id', "The id of the ledger's user who will hold the key"))
    .action(createKey);
  addFormatOption(addSubcommand('list', 'List the keys, without their secrets')).action(
    (flags: Flags) =>
      usingAuditClient(flags, async (audit) => {
        await printPages(
          fetchPages({}, () => audit.listKeys()),
          { opening: () => ['Keys, oldest first'], table: KEYS_TABLE, csv: KEYS_TABLE },
          flags.format,
        );
      }),
  );
  addSubcommand('revoke', 'Revoke a key, and close any streams that are using it')
    .argument('<id>', 'The id of the key, as shown by `keys list`')
    .action((id: string, flags: Flags) =>
      usingAuditClient(flags, async (audit) =>
        writeLines([`Revoked ${id}, ${(await audit.revokeKey(id)).name}.`]),
      ),
    );
}

function usingAuditClient(
  flags: Flags,
  work: (audit: AuditClient) => Promise<void>,
  mayCreate = false,
): Promise<void> {
  return usingLedger(settingsFromFlags(flags), { mayCreate }, async (ledger) =>
    work(ledger.audit()),
  );
}

async function createKey(flags: Flags): Promise<void> {
  const { name, scope = [], tenant: tenants = null, allTenants, expires, user } = flags;
  if ((tenants === null) !== Boolean(allTenants))
    throw new LedgerError('invalid-request', 'Give either --tenant or --all-tenants.');
  const newKey = {
    name,
    scopes: [scope].flat().flatMap((text) => text.split(',')),
    tenants,
    user,
    expiresAt: expires === undefined ? null : formatTime(parseTime('expires', expires, undefined)),
  };
  await usingAuditClient(
    flags,
    async (audit) => {
      const created = await audit.createKey(newKey);
      console.error(escapeForTerminal(`Made the key ${created.id}. It is shown only this once.`));
      await (flags.format === 'json' ? printJson(created) : writeLines([created.key]));
    },
    true,
  );
}
