import { LedgerError, messageOf } from '@whocould/domain';
import { ACCESS_SPECS, findAccessSettingErrors } from './access-settings';
import { KAFKA_SPECS, findKafkaSettingErrors } from './kafka-settings';
import {
  anyText,
  commaSeparated,
  hostWithOptionalPort,
  secretKey,
  oneOf,
  type SettingSpec,
  urlWithScheme,
  wholeNumber,
  trueOrFalse,
} from './parsers';
import { QLIK_SPECS } from './qlik-settings';

/** Each is a flag (`--admin-key`) and an environment variable (`WHOCOULD_ADMIN_KEY`). */
const SPECS = {
  data: {
    value: 'folder',
    description: 'The folder of the embedded store',
    parse: anyText,
    fallback: 'whocould-data',
  },
  databaseUrl: {
    value: 'url',
    description: 'PostgreSQL in place of the embedded store',
    parse: urlWithScheme('postgres', 'postgresql'),
  },
  databaseConnections: {
    value: 'number',
    description: 'The most connections that a server keeps to PostgreSQL',
    parse: wholeNumber(9, 1000),
    fallback: '22',
  },
  eventstoreUrl: {
    value: 'url',
    description: 'EventStoreDB for the log',
    parse: urlWithScheme('esdb', 'esdb+discover'),
  },
  host: { value: 'address', description: 'Where to listen', parse: anyText, fallback: '127.0.0.1' },
  port: {
    value: 'number',
    description: 'The port; 0 picks a free one',
    parse: wholeNumber(0, 65_535),
    fallback: '8080',
  },
  adminKey: {
    value: 'key',
    description: 'A key with all rights. Without it, the first start makes one',
    parse: secretKey(16),
  },
  logLevel: {
    value: 'level',
    description: 'debug, info, warn, error or silent',
    parse: oneOf('debug', 'info', 'warn', 'error', 'silent'),
    fallback: 'info',
  },
  waitMs: {
    value: 'number',
    description: 'How long a question waits for the views to reach its position',
    parse: wholeNumber(0, 600_000),
    fallback: '10000',
  },
  maxLag: {
    value: 'number',
    description: 'How many events the views may be behind while the server counts as ready',
    parse: wholeNumber(0, Number.MAX_SAFE_INTEGER),
    fallback: '100000',
  },
  recordUsage: {
    value: 'boolean',
    description: 'Whether to store what people did. With false, such events are ignored',
    parse: trueOrFalse,
    fallback: 'true',
  },
  signingKeyFile: {
    value: 'file',
    description:
      'The private key that signs checkpoints; signing-key.pem in the data folder by default',
    parse: anyText,
  },
  webhookHosts: {
    value: 'hosts',
    description: 'The hosts that webhooks may be sent to, with commas between',
    parse: commaSeparated(hostWithOptionalPort),
  },
  webhookTimeoutMs: {
    value: 'number',
    description: "How long to wait for a webhook's receiver",
    parse: wholeNumber(1, 60_000),
    fallback: '10000',
  },
  ...ACCESS_SPECS,
  ...KAFKA_SPECS,
  ...QLIK_SPECS,
  url: {
    value: 'url',
    description: 'Use this server in place of the local data',
    parse: urlWithScheme('http', 'https'),
  },
  key: {
    value: 'key',
    description: 'The key for --url; by default the admin key',
    parse: secretKey(1),
  },
} as const satisfies Record<string, SettingSpec>;

export type SettingName = keyof typeof SPECS;
export const SETTINGS: Readonly<Record<SettingName, SettingSpec>> = SPECS;

export type Settings = {
  readonly [Name in SettingName]:
    | ReturnType<(typeof SPECS)[Name]['parse']>
    | ((typeof SPECS)[Name] extends { fallback: string } ? never : undefined);
};

export function toFlagName(name: string): string {
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

export function toEnvName(name: SettingName): string {
  return `WHOCOULD_${name.replace(/[A-Z]/g, '_$&').toUpperCase()}`;
}

/** A flag wins over its variable. An empty variable counts as unset. Every fault is reported. */
export function readSettings(
  flags: Readonly<Record<string, string | undefined>>,
  environment: Readonly<Record<string, string | undefined>>,
): Settings {
  const errors: string[] = [];
  const entries = (Object.keys(SETTINGS) as SettingName[]).map((name) => {
    const { parse, fallback } = SETTINGS[name];
    const text = flags[name] ?? (environment[toEnvName(name)] || fallback);
    try {
      if (text === '') throw new Error('must not be empty');
      return [name, text === undefined ? undefined : parse(text)];
    } catch (error) {
      errors.push(
        `${flags[name] === undefined ? toEnvName(name) : toFlagName(name)} ${messageOf(error)}.`,
      );
      return [name, undefined];
    }
  });
  const settings = Object.fromEntries(entries) as Settings;
  if (errors.length === 0)
    errors.push(...findKafkaSettingErrors(settings), ...findAccessSettingErrors(settings));
  if (errors.length > 0) throw new LedgerError('invalid-settings', errors.join(' '));
  return settings;
}
