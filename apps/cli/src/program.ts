import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { addDemo } from './commands/demo.command';
import { addEvidence } from './commands/evidence.commands';
import { addExport } from './commands/export.command';
import { addImport } from './commands/import.command';
import { addKeys } from './commands/keys.command';
import { examples } from './commands/options';
import { addPolicy } from './commands/policy.command';
import { addQlik } from './commands/qlik.command';
import { addQuarantine } from './commands/quarantine.command';
import { addQuestions } from './commands/question.commands';
import { addRebuild } from './commands/rebuild.command';
import { addReport } from './commands/report.command';
import { addRetract } from './commands/retract.command';
import { addServe } from './commands/serve.command';
import { addSimulate } from './commands/simulate.command';
import { addWatch } from './commands/watch.command';
import { EXIT_HELP } from './failures';

/** Commands load what they need when they run, so that a question does not pay for the server. */
export function createProgram(): Command {
  const manifest = readFileSync(join(__dirname, '../../../../package.json'), 'utf8');
  const program = new Command('whocould')
    .description('An entitlement ledger: who could do what, where and when, and why.')
    .version((JSON.parse(manifest) as { version: string }).version)
    .exitOverride()
    .showHelpAfterError('Add --help for the usage.')
    .addHelpText(
      'after',
      examples(
        'demo',
        'import events.ndjson --tenant acme',
        'who --space "Finance Reports" --action app.open --on 2025-03-31',
        'why --user cleo@example.com --space "Finance Reports" --action app.open',
      ) + `\n${EXIT_HELP}`,
    );
  for (const add of [
    addDemo,
    addServe,
    addImport,
    addRetract,
    addQlik,
    addQuestions,
    addWatch,
    addReport,
    addSimulate,
    addEvidence,
    addKeys,
    addPolicy,
    addExport,
    addQuarantine,
    addRebuild,
  ])
    add(program);
  return program;
}
