import { readSettings, toEnvName } from '@whocould/config';
import type { Command } from 'commander';
import { formatExamples, type Flags, addSettingOptions } from './options';
import { SERVER_SETTINGS } from './serve.command';

export function addDemoCommand(program: Command): void {
  addSettingOptions(program.command('demo'), SERVER_SETTINGS)
    .description(
      'Load a fictional company, answer a few questions about it, and start a server with its data',
    )
    .option('--data <folder>', "The folder in which to store the demo's data", 'whocould-demo')
    .option('--no-serve', 'Exit after the questions instead of starting the server')
    .addHelpText('after', formatExamples('demo', 'demo --port 9000', 'demo --no-serve'))
    .action(async (flags: Flags) => {
      // Only the listening settings come from the environment: the demo must not reach a real store.
      const names = SERVER_SETTINGS.map(toEnvName);
      const inherited = Object.entries(process.env).filter(([name]) => names.includes(name));
      const settings = readSettings(flags, {
        [toEnvName('logLevel')]: 'warn',
        ...Object.fromEntries(inherited),
      });
      const { runTour, serveDemo } = await import('../demo/tour');
      await runTour(settings);
      if (flags.serve) await serveDemo(settings);
    });
}
