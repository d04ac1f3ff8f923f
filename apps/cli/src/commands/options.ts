import {
  flagOf,
  readSettings,
  type SettingName,
  SETTINGS,
  type Settings,
  variableOf,
} from '@whocould/config';
import { LedgerError } from '@whocould/domain';
import { type Command, Option } from 'commander';
import { type Format, FORMATS } from '../output/print';

/** Commander's parsed options: every value is text, but for switches and flags that may be repeated. */
export type Flags = Record<string, string | undefined> & { format?: Format };

export const STORE_SETTINGS: readonly SettingName[] = ['data', 'databaseUrl', 'eventstoreUrl'];
export const LEDGER_SETTINGS: readonly SettingName[] = [
  ...STORE_SETTINGS,
  'url',
  'key',
  'adminKey',
  'signingKeyFile',
];

export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  whocould ${line}`).join('\n')}`;
}

/** Of two values for one flag, neither may be dropped in silence. */
export function valueOption(name: string, value: string, description: string): Option {
  return new Option(`${flagOf(name)} <${value}>`, description).argParser(
    (text, previous: unknown) => {
      if (previous === undefined) return text;
      // Commander's own error would repeat the value, which may be a secret.
      throw new LedgerError('invalid-request', `${flagOf(name)} is given more than once.`);
    },
  );
}

export function withSettings(command: Command, names: readonly SettingName[]): Command {
  for (const name of names) {
    const { value, description, fallback } = SETTINGS[name];
    const source = variableOf(name) + (fallback === undefined ? '' : `, default ${fallback}`);
    command.addOption(
      valueOption(name, value, `${description} (${source})`).helpGroup('Settings:'),
    );
  }
  return command;
}

export function withLedger(
  command: Command,
  tenantHelp = 'May be left out where there is only one',
): Command {
  return withSettings(
    command.addOption(valueOption('tenant', 'name', `The tenant. ${tenantHelp}`)),
    LEDGER_SETTINGS,
  );
}

export function withFormat(command: Command, formats: readonly Format[] = FORMATS): Command {
  return command.addOption(
    new Option('--format <format>', 'The form of the output').choices(formats).default('table'),
  );
}

/** A store named on the command line outweighs a server named in the environment. */
export function settingsOf(flags: Flags): Settings {
  const environment = { ...process.env };
  if (STORE_SETTINGS.some((name) => flags[name] !== undefined)) environment[variableOf('url')] = '';
  if (flags.data !== undefined && environment[variableOf('databaseUrl')] && !flags.databaseUrl) {
    const message = `--data names a folder, but ${variableOf('databaseUrl')} names a database. Leave one out.`;
    throw new LedgerError('invalid-settings', message);
  }
  return readSettings(flags, environment);
}

/** For a flag that may be given several times. */
export function repeated(text: string, earlier: string[] | undefined): string[] {
  return [...(earlier ?? []), text];
}
