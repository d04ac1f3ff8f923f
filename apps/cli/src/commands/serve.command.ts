import { ACCESS_SETTINGS, KAFKA_SETTINGS, QLIK_SETTINGS, type SettingName } from '@whocould/config';
import type { Command } from 'commander';
import { examples, type Flags, settingsOf, STORE_SETTINGS, withSettings } from './options';

export const SERVER_SETTINGS: readonly SettingName[] = [
  'host',
  'port',
  'adminKey',
  'logLevel',
  'waitMs',
];

export function addServe(program: Command): void {
  withSettings(program.command('serve'), [
    ...STORE_SETTINGS,
    ...SERVER_SETTINGS,
    'maxLag',
    'signingKeyFile',
    ...ACCESS_SETTINGS,
    ...KAFKA_SETTINGS,
    ...QLIK_SETTINGS,
  ])
    .description(
      'Serve the HTTP API and, where they are set, work with Kafka and follow a Qlik tenant',
    )
    .addHelpText('after', examples('serve', 'serve --data /var/lib/whocould --port 9000'))
    .action(async (flags: Flags) => (await import('../serving')).serve(settingsOf(flags)));
}
