import { listed } from '@whocould/domain';

/** Throws a plain error that completes "X ...". It never repeats the value, which may be secret. */
export type Parser<T> = (text: string) => T;

export const anyText: Parser<string> = (text) => text;

export function wholeNumber(least: number, most: number): Parser<number> {
  return (text) => {
    const value = /^\d+$/.test(text) ? Number(text) : NaN;
    if (value >= least && value <= most) return value;
    throw new Error(`must be a whole number from ${least} to ${most}`);
  };
}

export function oneOf<const T extends string>(...values: T[]): Parser<T> {
  return (text) => {
    const value = values.find((each) => each === text);
    if (value === undefined) throw new Error(`must be ${listed(values, 'or')}`);
    return value;
  };
}

export function urlOf(...schemes: string[]): Parser<string> {
  return (text) => {
    if (schemes.some((scheme) => text.startsWith(`${scheme}://`))) return text;
    throw new Error(
      `must start with ${listed(
        schemes.map((scheme) => `${scheme}://`),
        'or',
      )}`,
    );
  };
}

export function key(minLength: number): Parser<string> {
  return (text) => {
    if (text.length < minLength) throw new Error(`must have ${minLength} characters or more`);
    if (/^[!-~]([ -~]*[!-~])?$/.test(text)) return text;
    throw new Error('must be printable ASCII without blanks at its ends, to fit in a header');
  };
}
