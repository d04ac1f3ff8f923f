import { extname } from 'node:path';
import { LedgerError } from '@whocould/domain';
import { REPORT_FORMATS, type ReportName, REPORTS } from '@whocould/queries';
import { type Command, Option } from 'commander';
import { pages, withIds } from '../asking';
import { deliver, readJsonFile } from '../files';
import { usingTenant } from '../ledgers/using-ledger';
import { sheet } from '../output/layout';
import { print } from '../output/print';
import {
  examples,
  type Flags,
  repeated,
  settingsOf,
  valueOption,
  withFormat,
  withLedger,
} from './options';
import { parametersOf, withParameters } from './parameters';

export function addReport(program: Command): void {
  const report = program
    .command('report')
    .description('Write a report for an auditor')
    .addHelpText(
      'after',
      examples(
        'report access-review --at 2025-03-31 --output review.xlsx',
        'report privileged-access --from 2025-01-01 --to 2025-03-31 --space Payroll --output q1.html',
        'report separation-of-duties --first app.publish-into --second app.delete',
        'report late-corrections --from 2025-01-01 --to 2025-03-31 --earlier 2025-04-15',
      ),
    );
  for (const name of Object.keys(REPORTS) as ReportName[]) {
    const command = withParameters(report.command(name), REPORTS[name], ['space', 'format'])
      .option('--space <id>', 'Only this space, by id or name. May be repeated', repeated)
      .addOption(valueOption('output', 'file', 'Write to this file, in the format of its ending'))
      .addOption(
        new Option('--format <format>', 'The form of the report. csv by default').choices(
          REPORT_FORMATS,
        ),
      );
    if (name === 'separation-of-duties')
      command.addOption(
        valueOption('rules', 'file', 'A JSON list of {name, first, second, anywhere?}'),
      );
    withLedger(command).action((flags: Flags) => writeReport(name, flags));
  }
  withFormat(withLedger(report.command('runs')))
    .description('Who ran which report or made which pack')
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
  await usingTenant(settingsOf(flags), flags.tenant, async (ledger, tenant) => {
    const [parameters, space]: [ReturnType<typeof parametersOf>, string[]] = [
      parametersOf(REPORTS[name], rest),
      [],
    ];
    for (const text of spaces)
      space.push((await withIds(ledger, tenant, { ...parameters, space: text })).space ?? text);
    await deliver(
      await (await ledger.audit()).report(tenant, name, { ...parameters, format, space }, rules),
      output,
    );
  });
}

function listRuns(flags: Flags): Promise<void> {
  return usingTenant(settingsOf(flags), flags.tenant, async (ledger, tenant) => {
    const audit = await ledger.audit();
    const runs = sheet<Awaited<ReturnType<typeof audit.runs>>>(
      'run time by report position parameters',
      ({ items }) => items,
    );
    await print(
      pages({}, (asked) => audit.runs(tenant, asked)),
      { opening: () => ['Reports and packs, oldest first'], table: runs, csv: runs },
      flags.format,
    );
  });
}
