import { readSettings, variableOf } from '@whocould/config';
import type { Command } from 'commander';
import { examples, type Flags, withSettings } from './options';
import { SERVER_SETTINGS } from './serve.command';

export function addDemo(program: Command): void {
  withSettings(program.command('demo'), SERVER_SETTINGS)
    .description('Load an invented company, answer a few questions about it, and serve it')
    .option('--data <folder>', 'The folder of the demo', 'whocould-demo')
    .option('--no-serve', 'Stop after the questions')
    .addHelpText('after', examples('demo', 'demo --port 9000', 'demo --no-serve'))
    .action(async (flags: Flags) => {
      // Only the listening settings come from the environment: the demo must not reach a real store.
      const names = SERVER_SETTINGS.map(variableOf);
      const inherited = Object.entries(process.env).filter(([name]) => names.includes(name));
      const settings = readSettings(flags, {
        [variableOf('logLevel')]: 'warn',
        ...Object.fromEntries(inherited),
      });
      const { runTour, serveDemo } = await import('../demo/tour');
      await runTour(settings);
      if (flags.serve) await serveDemo(settings);
    });
}
