import { extname } from 'node:path';
import { LedgerError } from '@whocould/domain';
import { REPORT_FORMATS, type ReportName, REPORT_SPECS } from '@whocould/queries';
import { type Command, Option } from 'commander';
import { fetchPages, resolveNamesToIds } from '../run-question';
import { writeOutput, readJsonFile, readWholeFile } from '../files';
import { usingTenant } from '../ledgers/using-ledger';
import { defineTable } from '../output/layout';
import { printPages } from '../output/print';
import {
  formatExamples,
  type Flags,
  collectRepeated,
  settingsFromFlags,
  valueOption,
  addFormatOption,
  addLedgerOptions,
} from './options';
import { parametersFromFlags, addParameterOptions } from './parameter-options';

const REPORT_HELP: Record<ReportName, string> = {
  'access-review': 'List who holds which role in each space, since when, and who granted it',
  'joiners-movers-leavers': 'List who joined, changed access or left, and what leavers still hold',
  'privileged-access':
    'List admins and privileged roles, and flag self-grants and short-lived grants',
  'separation-of-duties': 'List the people who held two sets of actions that should be kept apart',
  'licence-mismatch': 'List the people whose licence does not fit their roles',
  'unused-access':
    'List the roles and paid seats that have gone unused, and the seats that could be freed',
  'late-corrections': 'List the answers that have changed since an earlier report was made',
  leavers: 'List who kept access after their last day, and the accounts that match nobody',
};

export function addReportCommand(program: Command): void {
  const report = program
    .command('report')
    .description('Write a report for an auditor')
    .addHelpText(
      'after',
      formatExamples(
        'report access-review --at 2025-03-31 --output review.xlsx',
        'report privileged-access --from 2025-01-01 --to 2025-03-31 --space Payroll --output q1.html',
        'report separation-of-duties --first app.publish-into --second app.delete',
        'report leavers --roster hr.xlsx --tz Europe/Oslo --output leavers.xlsx',
        'report late-corrections --from 2025-01-01 --to 2025-03-31 --earlier 2025-04-15',
      ),
    );
  for (const name of Object.keys(REPORT_SPECS) as ReportName[]) {
    const command = addParameterOptions(report.command(name), REPORT_SPECS[name], [
      'space',
      'format',
    ])
      .description(REPORT_HELP[name])
      .option(
        '--space <id>',
        'Report only on this space, by id or name. You can repeat this option',
        collectRepeated,
      )
      .addOption(
        valueOption(
          'output',
          'file',
          'Write the report to this file. Its extension sets the format',
        ),
      )
      .addOption(
        new Option('--format <format>', 'The format of the report. The default is csv').choices(
          REPORT_FORMATS,
        ),
      );
    if (name === 'separation-of-duties')
      command.addOption(
        valueOption(
          'rules',
          'file',
          'A JSON file with a list of rules, each as {name, first, second, anywhere?}',
        ),
      );
    if (name === 'leavers')
      command.addOption(
        valueOption(
          'roster',
          'file',
          "HR's list of everybody, with the last day of those who left",
        ).makeOptionMandatory(),
      );
    addLedgerOptions(command).action((flags: Flags) => writeReport(name, flags));
  }
  addFormatOption(addLedgerOptions(report.command('runs')))
    .description('List who ran each report or made each evidence pack')
    .action(listRuns);
}

async function writeReport(name: ReportName, flags: Flags): Promise<void> {
  const { output, rules: rulesFile, space: spaces = [], ...rest } = flags;
  const format =
    flags.format ??
    REPORT_FORMATS.find((each) => extname(output ?? '').toLowerCase() === `.${each}`) ??
    'csv';
  if (format === 'xlsx' && output === undefined && process.stdout.isTTY)
    throw new LedgerError('invalid-request', 'A workbook needs --output.');
  const rules = rulesFile === undefined ? undefined : await readJsonFile(rulesFile);
  const roster = flags.roster === undefined ? undefined : await readWholeFile(flags.roster);
  await usingTenant(settingsFromFlags(flags), flags.tenant, async (ledger, tenant) => {
    const parameters: ReturnType<typeof parametersFromFlags> = parametersFromFlags(
      REPORT_SPECS[name],
      rest,
    );
    const space: string[] = [];
    for (const text of spaces)
      space.push(
        (await resolveNamesToIds(ledger, tenant, { ...parameters, space: text })).space ?? text,
      );
    await writeOutput(
      await ledger
        .audit()
        .report(tenant, name, { ...parameters, format, space }, { rules, roster }),
      output,
    );
  });
}

function listRuns(flags: Flags): Promise<void> {
  return usingTenant(settingsFromFlags(flags), flags.tenant, async (ledger, tenant) => {
    const audit = ledger.audit();
    const runs = defineTable<Awaited<ReturnType<typeof audit.runs>>>(
      'run time by report position parameters',
      ({ items }) => items,
    );
    await printPages(
      fetchPages({}, (pageParameters) => audit.runs(tenant, pageParameters)),
      { opening: () => ['Reports and packs, oldest first'], table: runs, csv: runs },
      flags.format,
    );
  });
}
