import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { DEFAULT_TENANT } from '@whocould/config';
import { hasErrorCode } from '@whocould/domain';
import { EDITION_NAMES } from '@whocould/policy';
import {
  ADOPT_SPEC,
  type Answer,
  askAboutEditions,
  type PolicyQuestionName,
  QUESTIONS,
} from '@whocould/queries';
import type { Command } from 'commander';
import { fetchAnswerPages } from '../run-question';
import { withErrorPrefix, readWholeFile } from '../files';
import type { QuestionParameters } from '../ledgers/ledger';
import { chooseTenant, usingLedger } from '../ledgers/using-ledger';
import { POLICY_LAYOUTS } from '../output/policy-layouts';
import { printPages, printJson } from '../output/print';
import { printImportResult, createLinePrinter } from '../output/import-results';
import {
  formatExamples,
  type Flags,
  settingsFromFlags,
  valueOption,
  addFormatOption,
  addLedgerOptions,
} from './options';
import { parametersFromFlags, addParameterOptions } from './parameter-options';

const TENANT_HELP = 'If you omit it and there is no ledger, the built-in editions are used';

export function addPolicyCommand(program: Command): void {
  const policy = program
    .command('policy')
    .description(
      'List the actions, show what each role permits, compare editions, or adopt a policy',
    )
    .addHelpText(
      'after',
      formatExamples(
        'policy actions',
        'policy table --space-type managed --table analyzer',
        'policy compare qlik-cloud-1 qlik-cloud-2',
        'policy adopt github.yaml --tenant acme --from 2019-01-01',
        'policy show --policy qlik-cloud-2 --format json',
      ),
    );
  const add = (command: Command, name: PolicyQuestionName): Command =>
    addFormatOption(
      addLedgerOptions(addParameterOptions(command, QUESTIONS[name]), TENANT_HELP),
    ).action((flags: Flags) => askPolicyQuestion(name, flags));
  add(policy.command('actions', { isDefault: true }), 'actions');
  add(policy.command('table'), 'policy/table');
  add(policy.command('show'), 'policy');
  addFormatOption(
    addLedgerOptions(
      addParameterOptions(policy.command('compare'), QUESTIONS['policy/compare'], [
        'policy',
        'other',
      ]),
      TENANT_HELP,
    ),
  )
    .argument('<policy>', 'The name of a built-in edition or an adopted policy')
    .argument('<other>', 'The name of the policy to compare it with')
    .action((first: string, other: string, flags: Flags) =>
      askPolicyQuestion('policy/compare', { ...flags, policy: first, other }),
    );
  addFormatOption(
    addLedgerOptions(addParameterOptions(policy.command('adopt'), ADOPT_SPEC, ['from', 'file'])),
    ['table', 'json'],
  )
    .argument(
      '<file>',
      'A policy in JSON or YAML, - for standard input, or the name of a built-in edition',
    )
    .addOption(
      valueOption(
        'from',
        'time',
        'When the policy takes effect. The default is now, or from the start if the tenant has no data',
      ),
    )
    .action(adoptPolicy);
}

async function adoptPolicy(path: string, flags: Flags): Promise<void> {
  const isEdition = EDITION_NAMES.includes(path) && !existsSync(path);
  const file = isEdition
    ? Buffer.from(JSON.stringify({ edition: path }))
    : await readWholeFile(path);
  await usingLedger(settingsFromFlags(flags), { mayCreate: true }, async (ledger) => {
    const tenant = await chooseTenant(ledger, flags.tenant, DEFAULT_TENANT);
    const parameters = { ...parametersFromFlags(ADOPT_SPEC, flags), file: basename(path) };
    const outcome = await withErrorPrefix(path, () => ledger.adoptPolicy(tenant, file, parameters));
    await printImportResult(path, tenant, outcome, createLinePrinter(flags.format === 'json'));
    if (flags.format === 'json') await printJson(outcome);
    await ledger.catchUp(tenant);
    if (!flags.dryRun) await ledger.signCheckpoint(tenant);
  });
}

async function askPolicyQuestion(name: PolicyQuestionName, flags: Flags): Promise<void> {
  try {
    await usingLedger(settingsFromFlags(flags), {}, async (ledger) => {
      const tenant = await chooseTenant(ledger, flags.tenant);
      await ledger.catchUp(tenant);
      await printPolicyAnswer(name, flags, (pageParameters) =>
        ledger.ask(tenant, name, pageParameters),
      );
    });
  } catch (error) {
    if ((flags.tenant ?? flags.data) !== undefined || !hasErrorCode(error, 'unknown-tenant'))
      throw error;
    await printPolicyAnswer(name, flags, (pageParameters) =>
      askAboutEditions(name, pageParameters),
    );
  }
}

async function printPolicyAnswer<Name extends PolicyQuestionName>(
  name: Name,
  flags: Flags,
  answer: (pageParameters: QuestionParameters) => Promise<Answer<Name>>,
): Promise<void> {
  await printPages(
    fetchAnswerPages(name, parametersFromFlags(QUESTIONS[name], flags), answer),
    POLICY_LAYOUTS[name],
    flags.format,
  );
}
