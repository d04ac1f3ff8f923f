import { DEFAULT_TENANT } from '@whocould/config';
import { LedgerError } from '@whocould/domain';
import { IMPORT, type QuestionSpec } from '@whocould/queries';
import type { Command } from 'commander';
import { chooseTenant, usingLedger } from '../ledgers/using-ledger';
import { examples, type Flags, settingsOf, withFormat, withLedger } from './options';
import { parametersOf, withParameters } from './parameters';

const ANY_FILE: QuestionSpec = {
  summary:
    "Store events (the ledger's or Qlik's), a spreadsheet, a whole list, saved lists of Qlik's, or an export. Each file is all or nothing",
  required: [],
  optional: IMPORT.optional.filter((name) => name !== 'file'),
};

export function addImport(program: Command): void {
  const tenantHelp = `May be left out where there is only one. A new ledger's is "${DEFAULT_TENANT}"`;
  withFormat(withLedger(withParameters(program.command('import'), ANY_FILE), tenantHelp), [
    'table',
    'json',
  ])
    .argument(
      '[file...]',
      'JSON, NDJSON, CSV, TSV or xlsx, plain or gzipped; - or none for standard input',
    )
    .addHelpText(
      'after',
      examples(
        'import events.ndjson --tenant acme',
        'import audits-*.json.gz',
        'import users.json spaces.json assignments-*.json --as-of 2026-03-01T06:00:00Z',
        'import access.xlsx --tz Europe/Oslo --dry-run',
        'import grants.csv members.csv --list hr --as-of 2026-03-01',
        'import - < events.json',
      ),
    )
    .action(async (files: string[], flags: Flags) => {
      if (files.length === 0 && process.stdin.isTTY) {
        throw new LedgerError('invalid-request', 'Name a file to import, or pipe events in.');
      }
      const { importFiles } = await import('../importing/import-files');
      await usingLedger(settingsOf(flags), { mayCreate: true }, async (ledger) => {
        const tenant = await chooseTenant(ledger, flags.tenant, DEFAULT_TENANT);
        const job = {
          ledger,
          tenant,
          parameters: parametersOf(ANY_FILE, flags),
          isJson: flags.format === 'json',
        };
        try {
          await importFiles(files.length > 0 ? files : ['-'], job);
        } finally {
          // The files before a bad one are stored.
          await ledger.catchUp(tenant);
          if (!flags.dryRun) await ledger.seal(tenant);
        }
      });
    });
}
