import { QUESTIONS } from '@whocould/queries';
import type { Command } from 'commander';
import { askAndPrint } from '../run-question';
import { EXIT_CODES } from '../error-handling';
import { chooseTenant, usingLedger } from '../ledgers/using-ledger';
import type { PrintableQuestion } from '../output/question-layouts';
import {
  formatExamples,
  type Flags,
  settingsFromFlags,
  addFormatOption,
  addLedgerOptions,
} from './options';
import { parametersFromFlags, addParameterOptions } from './parameter-options';

const CLEO = '--user cleo@example.com';
const FINANCE = '--space "Finance Reports"';
const OPEN = '--action app.open';

const EXAMPLES: Record<PrintableQuestion, string[]> = {
  check: [`${CLEO} ${FINANCE} ${OPEN} --at 2025-03-31`, `${CLEO} ${FINANCE} ${OPEN} --exit-code`],
  why: [`${CLEO} ${FINANCE} ${OPEN} --at 2025-03-31T14:00:00Z`],
  what: [`${CLEO} ${FINANCE} --at 2025-03-31`],
  who: [
    `${FINANCE} ${OPEN} --on 2025-03-31 --tz Europe/Oslo`,
    `${FINANCE} ${OPEN} --from 2025-01-01 --to 2025-03-31 --format csv`,
    `--resource Salaries ${OPEN} --on 2025-03-03`,
  ],
  where: [`${CLEO} --action app.delete --at 2025-03-31`],
  when: [`${CLEO} ${FINANCE} ${OPEN}`, `${CLEO} ${FINANCE} ${OPEN} --known-at 2025-04-01`],
  diff: [`${FINANCE} --from 2025-01-01 --to 2025-03-31`],
  changes: [`${CLEO} --format json`],
  access: [`${FINANCE} --format json`],
  events: [`${FINANCE} --type role.revoked --from 2025-01-01`],
  usage: [`${CLEO} --from 2025-01-01`, `${FINANCE} ${OPEN} --on 2025-03-31 --format csv`],
  imports: ['', '--format json'],
  findings: ['', '--finding drift --format csv'],
};

export function addQuestionCommands(program: Command): void {
  for (const name of Object.keys(EXAMPLES) as PrintableQuestion[]) {
    const commandName = name === 'findings' ? 'doctor' : name;
    const command = addFormatOption(
      addLedgerOptions(addParameterOptions(program.command(commandName), QUESTIONS[name])),
    )
      .addHelpText(
        'after',
        formatExamples(...EXAMPLES[name].map((line) => `${commandName} ${line}`.trim())),
      )
      .action((flags: Flags) => runQuestionCommand(name, flags));
    if (name === 'check' || name === 'why') {
      command.option(
        '--exit-code',
        `Exit with code ${EXIT_CODES.deny} if the answer is deny, and ${EXIT_CODES.unknown} if it is unknown`,
      );
    }
  }
}

async function runQuestionCommand(name: PrintableQuestion, flags: Flags): Promise<void> {
  await usingLedger(settingsFromFlags(flags), {}, async (ledger) => {
    const tenant = await chooseTenant(ledger, flags.tenant);
    const answer = await askAndPrint(
      ledger,
      tenant,
      name,
      parametersFromFlags(QUESTIONS[name], flags),
      flags.format,
    );
    if (flags.exitCode && 'decision' in answer && answer.decision !== 'allow') {
      process.exitCode = EXIT_CODES[answer.decision];
    }
  });
}
