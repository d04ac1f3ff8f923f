import { readFileSync } from 'node:fs';
import { formatList, findTenantNameError } from '@whocould/domain';

/** Throws an error whose message follows the setting's name. It never includes the value, which may be secret. */
export type SettingParser<T> = (text: string) => T;

export interface SettingSpec {
  /** What the value is, as the help shows it. */
  readonly value: string;
  readonly description: string;
  readonly parse: SettingParser<unknown>;
  readonly fallback?: string;
}

export const anyText: SettingParser<string> = (text) => text;

export const tenantName: SettingParser<string> = (text) => {
  const fault = findTenantNameError(text);
  if (fault) throw new Error(fault);
  return text;
};

export function wholeNumber(least: number, most: number): SettingParser<number> {
  return (text) => {
    const value = /^\d+$/.test(text) ? Number(text) : NaN;
    if (value >= least && value <= most) return value;
    throw new Error(`must be a whole number from ${least} to ${most}`);
  };
}

export function oneOf<const T extends string>(...values: T[]): SettingParser<T> {
  return (text) => {
    const value = values.find((each) => each === text);
    if (value === undefined) throw new Error(`must be ${formatList(values, 'or')}`);
    return value;
  };
}

export function urlWithScheme(...schemes: string[]): SettingParser<string> {
  return (text) => {
    if (schemes.some((scheme) => text.startsWith(`${scheme}://`))) return text;
    throw new Error(
      `must start with ${formatList(
        schemes.map((scheme) => `${scheme}://`),
        'or',
      )}`,
    );
  };
}

export function secretKey(minLength: number): SettingParser<string> {
  return (text) => {
    if (text.length < minLength) throw new Error(`must have ${minLength} characters or more`);
    if (/^[!-~]([ -~]*[!-~])?$/.test(text)) return text;
    throw new Error('must be printable ASCII without blanks at its ends, to fit in a header');
  };
}

export const trueOrFalse: SettingParser<boolean> = (text) =>
  oneOf('true', 'false')(text) === 'true';

export const fileContent: SettingParser<string> = (path) => {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    throw new Error('must name a file that can be read');
  }
};

export function matching(pattern: RegExp, what: string): SettingParser<string> {
  return (text) => {
    if (pattern.test(text)) return text;
    throw new Error(`must be ${what}`);
  };
}

export function commaSeparated<T>(item: SettingParser<T>): SettingParser<T[]> {
  return (text) => text.split(',').map((each) => item(each.trim()));
}

/** Plain HTTP could be read or changed on the way, so it is for this machine only. */
export function isSecureUrl(text: string): boolean {
  const url = URL.parse(text);
  if (!url || url.username) return false;
  const isLocal = ['127.0.0.1', 'localhost', '[::1]'].includes(url.hostname);
  return url.protocol === 'https:' || (isLocal && url.protocol === 'http:');
}

export const secureUrl: SettingParser<URL> = (text) => {
  const address = text.includes('://') ? text : `https://${text}`;
  if (isSecureUrl(address)) return new URL(address);
  throw new Error('must be an https address');
};

/** A host, with or without a port, spelled as the URL parser spells it. */
export const hostWithOptionalPort: SettingParser<string> = (text) => {
  const [, host = '', port] =
    /^([\p{L}\p{N}._-]+|\[[\da-f:.]+\])(?::(\d{1,5}))?$/iu.exec(text) ?? [];
  const url = URL.parse(`http://${host}:${port ?? ''}`);
  if (!url) throw new Error('must list hosts, such as hooks.example.com or 10.0.0.5:8443');
  return port === undefined ? url.hostname : `${url.hostname}:${Number(port)}`;
};
