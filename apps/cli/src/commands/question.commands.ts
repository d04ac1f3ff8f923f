import { QUESTIONS } from '@whocould/queries';
import type { Command } from 'commander';
import { askAndPrint } from '../asking';
import { EXIT } from '../failures';
import { chooseTenant, usingLedger } from '../ledgers/using-ledger';
import type { LaidOut } from '../output/question-layouts';
import { examples, type Flags, settingsOf, withFormat, withLedger } from './options';
import { parametersOf, withParameters } from './parameters';

const [CLEO, FINANCE, OPEN] = [
  '--user cleo@example.com',
  '--space "Finance Reports"',
  '--action app.open',
];

const EXAMPLES: Record<LaidOut, string[]> = {
  check: [`${CLEO} ${FINANCE} ${OPEN} --at 2025-03-31`, `${CLEO} ${FINANCE} ${OPEN} --exit-code`],
  why: [`${CLEO} ${FINANCE} ${OPEN} --at 2025-03-31T14:00:00Z`],
  what: [`${CLEO} ${FINANCE} --at 2025-03-31`],
  who: [
    `${FINANCE} ${OPEN} --on 2025-03-31 --tz Europe/Oslo`,
    `${FINANCE} ${OPEN} --from 2025-01-01 --to 2025-03-31 --format csv`,
  ],
  where: [`${CLEO} --action app.delete --at 2025-03-31`],
  when: [`${CLEO} ${FINANCE} ${OPEN}`, `${CLEO} ${FINANCE} ${OPEN} --known-at 2025-04-01`],
  diff: [`${FINANCE} --from 2025-01-01 --to 2025-03-31`],
  changes: [`${CLEO} --format json`],
  access: [`${FINANCE} --format json`],
  events: [`${FINANCE} --type role.revoked --from 2025-01-01`],
  imports: ['', '--format json'],
  findings: ['', '--finding drift --format csv'],
};

export function addQuestions(program: Command): void {
  for (const name of Object.keys(EXAMPLES) as LaidOut[]) {
    const word = name === 'findings' ? 'doctor' : name;
    const command = withFormat(withLedger(withParameters(program.command(word), QUESTIONS[name])))
      .addHelpText('after', examples(...EXAMPLES[name].map((line) => `${word} ${line}`.trim())))
      .action((flags: Flags) => ask(name, flags));
    if (name === 'check' || name === 'why') {
      command.option(
        '--exit-code',
        `Exit with ${EXIT.deny} for deny and ${EXIT.unknown} for unknown`,
      );
    }
  }
}

async function ask(name: LaidOut, flags: Flags): Promise<void> {
  await usingLedger(settingsOf(flags), {}, async (ledger) => {
    const tenant = await chooseTenant(ledger, flags.tenant);
    const answer = await askAndPrint(
      ledger,
      tenant,
      name,
      parametersOf(QUESTIONS[name], flags),
      flags.format,
    );
    if (flags.exitCode && 'decision' in answer && answer.decision !== 'allow') {
      process.exitCode = EXIT[answer.decision];
    }
  });
}
