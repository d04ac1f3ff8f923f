import { DEFAULT_TENANT } from '@whocould/config';
import { LedgerError } from '@whocould/domain';
import { IMPORT_SPEC, type QuestionSpec } from '@whocould/queries';
import type { Command } from 'commander';
import { withSuggestedCommand } from '../import/suggest-command';
import type { ImportParameters } from '../ledgers/ledger';
import { chooseTenant, usingLedger } from '../ledgers/using-ledger';
import {
  formatExamples,
  type Flags,
  settingsFromFlags,
  addFormatOption,
  addLedgerOptions,
} from './options';
import { parametersFromFlags, addParameterOptions } from './parameter-options';

const IMPORT_COMMAND_SPEC: QuestionSpec = {
  summary:
    'Import events, spreadsheets, complete access lists, data saved from Qlik, or an exported log. Each file is stored completely or not at all',
  required: [],
  optional: IMPORT_SPEC.optional.filter((name) => name !== 'file'),
};

export function addImportCommand(program: Command): void {
  const tenantHelp = `You can omit it if there is only one. An empty ledger uses "${DEFAULT_TENANT}"`;
  addFormatOption(
    addLedgerOptions(
      addParameterOptions(program.command('import'), IMPORT_COMMAND_SPEC),
      tenantHelp,
    ),
    ['table', 'json'],
  )
    .argument(
      '[file...]',
      'JSON, NDJSON, CSV, TSV, xlsx or ods files, which may be gzipped. Give - or nothing to read standard input',
    )
    .addHelpText(
      'after',
      formatExamples(
        'import events.ndjson --tenant acme',
        'import audits-*.json.gz',
        'import users.json spaces.json assignments-*.json --as-of 2026-03-01T06:00:00Z',
        'import access.xlsx --tz Europe/Oslo --dry-run',
        'import export.csv --map Who=user --map-value role:Viewer=consumer --save-mapping monthly',
        'import grants.csv members.csv --list hr --as-of 2026-03-01',
        'import - < events.json',
      ),
    )
    .action(async (files: string[], flags: Flags) => {
      if (files.length === 0 && process.stdin.isTTY) {
        throw new LedgerError('invalid-request', 'Name a file to import, or pipe events in.');
      }
      const { importFiles } = await import('../import/import-files');
      await usingLedger(settingsFromFlags(flags), { mayCreate: true }, async (ledger) => {
        const tenant = await chooseTenant(ledger, flags.tenant, DEFAULT_TENANT);
        const job = {
          ledger,
          tenant,
          parameters: parametersFromFlags(IMPORT_COMMAND_SPEC, flags) as ImportParameters,
          isJson: flags.format === 'json',
        };
        try {
          await importFiles(files.length > 0 ? files : ['-'], job);
        } catch (error) {
          throw withSuggestedCommand(error, files, job.parameters, flags);
        } finally {
          // Runs after a failure too, because the files before the bad one have been stored.
          await ledger.catchUp(tenant);
          if (!flags.dryRun) await ledger.signCheckpoint(tenant);
        }
      });
    });
}
