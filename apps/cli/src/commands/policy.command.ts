import { hasCode } from '@whocould/domain';
import {
  type Answer,
  askAboutEditions,
  type PolicyQuestionName,
  QUESTIONS,
} from '@whocould/queries';
import type { Command } from 'commander';
import { answerPages, type Parameters } from '../asking';
import { chooseTenant, usingLedger } from '../ledgers/ledger';
import { POLICY_LAYOUTS } from '../output/policy-layouts';
import { print } from '../output/print';
import { examples, type Flags, settingsOf, withFormat, withLedger } from './options';
import { parametersOf, withParameters } from './parameters';

const TENANT_HELP = 'Without one, or a ledger, the built-in editions answer';

export function addPolicy(program: Command): void {
  const policy = program
    .command('policy')
    .description('List the actions, show what each role permits, or compare editions')
    .addHelpText(
      'after',
      examples(
        'policy actions',
        'policy table --space-type managed --table analyzer',
        'policy compare qlik-cloud-1 qlik-cloud-2',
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
