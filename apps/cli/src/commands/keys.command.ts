import type { KeyDetails } from '@whocould/auth';
import { formatTime, LedgerError } from '@whocould/domain';
import { parseTime } from '@whocould/queries';
import type { Command } from 'commander';
import { pages } from '../asking';
import type { AuditAccess } from '../ledgers/ledger';
import { usingLedger } from '../ledgers/using-ledger';
import { sheet } from '../output/layout';
import { print, printJson } from '../output/print';
import { printable, writeLines } from '../output/terminal';
import {
  examples,
  type Flags,
  LEDGER_SETTINGS,
  repeated,
  settingsOf,
  valueOption,
  withFormat,
  withSettings,
} from './options';

const KEYS = sheet<{ items: KeyDetails[] }>(
  'id name scopes tenants status createdAt createdBy expiresAt',
  ({ items }) => items.map((key) => ({ ...key, tenants: key.tenants ?? '(all)' })),
);

export function addKeys(program: Command): void {
  const keys = program
    .command('keys')
    .description('Make, list and revoke keys for the API')
    .addHelpText(
      'after',
      examples(
        'keys create --name auditor --scope read --tenant acme --expires 2030-01-01',
        'keys list',
        'keys revoke 3f9c1a7e52b0',
      ),
    );
  const add = (name: string, description: string): Command =>
    withSettings(keys.command(name).description(description), LEDGER_SETTINGS);

  withFormat(add('create', 'Make a key, and show it this once'), ['table', 'json'])
    .addOption(valueOption('name', 'text', 'Who or what it is for').makeOptionMandatory())
    .requiredOption(
      '--scope <scope>',
      'ingest, read or admin, which includes both. May be repeated',
      repeated,
    )
    .option('--tenant <name>', 'A tenant that it is for. May be repeated', repeated)
    .option('--all-tenants', 'For every tenant, present and future')
    .addOption(valueOption('expires', 'time', 'When it stops working'))
    .action(create);
  withFormat(add('list', 'List the keys, without their secrets')).action((flags: Flags) =>
    usingKeys(flags, async (audit) => {
      await print(
        pages({}, () => audit.listKeys()),
        { opening: () => ['Keys, oldest first'], table: KEYS, csv: KEYS },
        flags.format,
      );
    }),
  );
  add('revoke', 'Revoke a key, and end its streams')
    .argument('<id>', 'As `keys list` shows it')
    .action((id: string, flags: Flags) =>
      usingKeys(flags, async (audit) =>
        writeLines([`Revoked ${id}, ${(await audit.revokeKey(id)).name}.`]),
      ),
    );
}

function usingKeys(
  flags: Flags,
  work: (audit: AuditAccess) => Promise<void>,
  mayCreate = false,
): Promise<void> {
  return usingLedger(settingsOf(flags), { mayCreate }, async (ledger) =>
    work(await ledger.audit()),
  );
}

async function create(flags: Flags): Promise<void> {
  const { name, scope = [], tenant: tenants = null, allTenants, expires } = flags;
  if ((tenants === null) !== Boolean(allTenants))
    throw new LedgerError('invalid-request', 'Give either --tenant or --all-tenants.');
  const wish = {
    name,
    scopes: [scope].flat().flatMap((text) => text.split(',')),
    tenants,
    expiresAt: expires === undefined ? null : formatTime(parseTime('expires', expires, undefined)),
  };
  await usingKeys(
    flags,
    async (audit) => {
      const created = await audit.createKey(wish);
      console.error(printable(`Made the key ${created.id}. It is shown only this once.`));
      await (flags.format === 'json' ? printJson(created) : writeLines([created.key]));
    },
    true,
  );
}
