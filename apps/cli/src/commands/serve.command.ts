import { ACCESS_SETTINGS, KAFKA_SETTINGS, QLIK_SETTINGS, type SettingName } from '@whocould/config';
import type { Command } from 'commander';
import {
  formatExamples,
  type Flags,
  settingsFromFlags,
  STORE_SETTINGS,
  addSettingOptions,
} from './options';

export const SERVER_SETTINGS: readonly SettingName[] = [
  'host',
  'port',
  'adminKey',
  'logLevel',
  'waitMs',
];

export function addServeCommand(program: Command): void {
  addSettingOptions(program.command('serve'), [
    ...STORE_SETTINGS,
    ...SERVER_SETTINGS,
    'databaseConnections',
    'maxLag',
    'webhookHosts',
    'webhookTimeoutMs',
    'signingKeyFile',
    'recordUsage',
    ...ACCESS_SETTINGS,
    ...KAFKA_SETTINGS,
    ...QLIK_SETTINGS,
  ])
    .description(
      'Serve the HTTP API and the dashboard. Also connect to Kafka and Qlik if they are configured',
    )
    .addHelpText('after', formatExamples('serve', 'serve --data /var/lib/whocould --port 9000'))
    .action(async (flags: Flags) =>
      (await import('../run-server')).runServer(settingsFromFlags(flags)),
    );
}
