import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { DEFAULT_TENANT } from '@whocould/config';
import { hasCode } from '@whocould/domain';
import { EDITION_NAMES } from '@whocould/policy';
import {
  ADOPT,
  type Answer,
  askAboutEditions,
  type PolicyQuestionName,
  QUESTIONS,
} from '@whocould/queries';
import type { Command } from 'commander';
import { answerPages } from '../asking';
import { naming, readWhole } from '../files';
import type { Parameters } from '../ledgers/ledger';
import { chooseTenant, usingLedger } from '../ledgers/using-ledger';
import { POLICY_LAYOUTS } from '../output/policy-layouts';
import { print, printJson } from '../output/print';
import { reportImport, teller } from '../output/receipts';
import { examples, type Flags, settingsOf, valueOption, withFormat, withLedger } from './options';
import { parametersOf, withParameters } from './parameters';

const TENANT_HELP = 'Without one, or a ledger, the built-in editions answer';

export function addPolicy(program: Command): void {
  const policy = program
    .command('policy')
    .description(
      'List the actions, show what each role permits, compare editions, or adopt a policy',
    )
    .addHelpText(
      'after',
      examples(
        'policy actions',
        'policy table --space-type managed --table analyzer',
        'policy compare qlik-cloud-1 qlik-cloud-2',
        'policy adopt github.yaml --tenant acme --from 2019-01-01',
        'policy show --policy qlik-cloud-2 --format json',
      ),
    );
  const add = (command: Command, name: PolicyQuestionName): Command =>
    withFormat(withLedger(withParameters(command, QUESTIONS[name]), TENANT_HELP)).action(
      (flags: Flags) => ask(name, flags),
    );
  add(policy.command('actions', { isDefault: true }), 'actions');
  add(policy.command('table'), 'policy/table');
  add(policy.command('show'), 'policy');
  withFormat(
    withLedger(
      withParameters(policy.command('compare'), QUESTIONS['policy/compare'], ['policy', 'other']),
      TENANT_HELP,
    ),
  )
    .argument('<policy>', 'A built-in edition or an adopted policy')
    .argument('<other>', 'The one to compare it with')
    .action((first: string, other: string, flags: Flags) =>
      ask('policy/compare', { ...flags, policy: first, other }),
    );
  withFormat(withLedger(withParameters(policy.command('adopt'), ADOPT, ['from', 'file'])), [
    'table',
    'json',
  ])
    .argument(
      '<file>',
      'A policy in JSON or YAML, - for standard input, or the name of a built-in edition',
    )
    .addOption(
      valueOption(
        'from',
        'time',
        'When it takes effect. By default now or, for a tenant without data, before any',
      ),
    )
    .action(adopt);
}

async function adopt(path: string, flags: Flags): Promise<void> {
  const isEdition = EDITION_NAMES.includes(path) && !existsSync(path);
  const file = isEdition ? Buffer.from(JSON.stringify({ edition: path })) : await readWhole(path);
  await usingLedger(settingsOf(flags), { mayCreate: true }, async (ledger) => {
    const tenant = await chooseTenant(ledger, flags.tenant, DEFAULT_TENANT);
    const parameters = { ...parametersOf(ADOPT, flags), file: basename(path) };
    const outcome = await naming(path, () => ledger.adoptPolicy(tenant, file, parameters));
    await reportImport(path, tenant, outcome, teller(flags.format === 'json'));
    if (flags.format === 'json') await printJson(outcome);
    await ledger.catchUp(tenant);
    if (!flags.dryRun) await ledger.seal(tenant);
  });
}

async function ask(name: PolicyQuestionName, flags: Flags): Promise<void> {
  try {
    await usingLedger(settingsOf(flags), {}, async (ledger) => {
      const tenant = await chooseTenant(ledger, flags.tenant);
      await ledger.catchUp(tenant);
      await show(name, flags, (asked) => ledger.ask(tenant, name, asked));
    });
  } catch (error) {
    if ((flags.tenant ?? flags.data) !== undefined || !hasCode(error, 'unknown-tenant'))
      throw error;
    await show(name, flags, (asked) => askAboutEditions(name, asked));
  }
}

async function show<Name extends PolicyQuestionName>(
  name: Name,
  flags: Flags,
  answer: (asked: Parameters) => Promise<Answer<Name>>,
): Promise<void> {
  await print(
    answerPages(name, parametersOf(QUESTIONS[name], flags), answer),
    POLICY_LAYOUTS[name],
    flags.format,
  );
}
