import {
  toFlagName,
  readSettings,
  type SettingName,
  SETTINGS,
  type Settings,
  toEnvName,
} from '@whocould/config';
import { LedgerError } from '@whocould/domain';
import { type Command, Option } from 'commander';
import { type OutputFormat, OUTPUT_FORMATS } from '../output/print';

/** Commander's parsed options. Every value is a string, except for switches and repeatable flags. */
export type Flags = Record<string, string | undefined> & { format?: OutputFormat };

export const STORE_SETTINGS: readonly SettingName[] = ['data', 'databaseUrl', 'eventstoreUrl'];
export const LEDGER_SETTINGS: readonly SettingName[] = [
  ...STORE_SETTINGS,
  'url',
  'key',
  'adminKey',
  'signingKeyFile',
];

export function formatExamples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  whocould ${line}`).join('\n')}`;
}

/** An option that takes one value. Repeating it is an error, so that no value is silently dropped. */
export function valueOption(name: string, value: string, description: string): Option {
  return new Option(`${toFlagName(name)} <${value}>`, description).argParser(
    (text, previous: unknown) => {
      if (previous === undefined) return text;
      // Commander's own error would repeat the value, which may be a secret.
      throw new LedgerError('invalid-request', `${toFlagName(name)} is given more than once.`);
    },
  );
}

export function addSettingOptions(command: Command, names: readonly SettingName[]): Command {
  for (const name of names) {
    const { value, description, fallback } = SETTINGS[name];
    const source = toEnvName(name) + (fallback === undefined ? '' : `, default ${fallback}`);
    command.addOption(
      valueOption(name, value, `${description} (${source})`).helpGroup('Settings:'),
    );
  }
  return command;
}

export function addLedgerOptions(
  command: Command,
  tenantHelp = 'You can omit it if there is only one',
): Command {
  return addSettingOptions(
    command.addOption(valueOption('tenant', 'name', `The tenant to use. ${tenantHelp}`)),
    LEDGER_SETTINGS,
  );
}

export function addFormatOption(
  command: Command,
  formats: readonly OutputFormat[] = OUTPUT_FORMATS,
): Command {
  return command.addOption(
    new Option('--format <format>', 'The output format').choices(formats).default('table'),
  );
}

/** A store given on the command line takes priority over a server URL in the environment. */
export function settingsFromFlags(flags: Flags): Settings {
  const environment = { ...process.env };
  if (STORE_SETTINGS.some((name) => flags[name] !== undefined)) environment[toEnvName('url')] = '';
  if (flags.data !== undefined && environment[toEnvName('databaseUrl')] && !flags.databaseUrl) {
    const message = `--data names a folder, but ${toEnvName('databaseUrl')} names a database. Leave one out.`;
    throw new LedgerError('invalid-settings', message);
  }
  return readSettings(flags, environment);
}

/** For a flag that may be given several times. */
export function collectRepeated(text: string, earlier: string[] | undefined): string[] {
  return [...(earlier ?? []), text];
}
