import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { addDemoCommand } from './commands/demo.command';
import { addEraseCommand } from './commands/erase.command';
import { addEvidenceCommands } from './commands/evidence.commands';
import { addExportCommand } from './commands/export.command';
import { addImportCommand } from './commands/import.command';
import { addKeysCommand } from './commands/keys.command';
import { formatExamples } from './commands/options';
import { addPolicyCommand } from './commands/policy.command';
import { addQlikCommand } from './commands/qlik.command';
import { addQuarantineCommand } from './commands/quarantine.command';
import { addQuestionCommands } from './commands/question.commands';
import { addRebuildCommand } from './commands/rebuild.command';
import { addReportCommand } from './commands/report.command';
import { addRetractCommand } from './commands/retract.command';
import { addReviewCommand } from './commands/review.command';
import { addServeCommand } from './commands/serve.command';
import { addSimulateCommand } from './commands/simulate.command';
import { addWatchCommand } from './commands/watch.command';
import { addWebhooksCommand } from './commands/webhooks.command';
import { EXIT_HELP } from './error-handling';

/** Commands import heavy modules only when they run, so that a question does not load the server's code. */
export function createProgram(): Command {
  const manifest = readFileSync(join(__dirname, '../../../../package.json'), 'utf8');
  const program = new Command('whocould')
    .description('An entitlement ledger: who could do what, where and when, and why.')
    .version((JSON.parse(manifest) as { version: string }).version)
    .exitOverride()
    .showHelpAfterError('Add --help for the usage.')
    .addHelpText(
      'after',
      formatExamples(
        'demo',
        'import events.ndjson --tenant acme',
        'who --space "Finance Reports" --action app.open --on 2025-03-31',
        'why --user cleo@example.com --space "Finance Reports" --action app.open',
      ) + `\n${EXIT_HELP}`,
    );
  for (const add of [
    addDemoCommand,
    addServeCommand,
    addImportCommand,
    addRetractCommand,
    addEraseCommand,
    addQlikCommand,
    addQuestionCommands,
    addWatchCommand,
    addWebhooksCommand,
    addReviewCommand,
    addReportCommand,
    addSimulateCommand,
    addEvidenceCommands,
    addKeysCommand,
    addPolicyCommand,
    addExportCommand,
    addQuarantineCommand,
    addRebuildCommand,
  ])
    add(program);
  return program;
}
