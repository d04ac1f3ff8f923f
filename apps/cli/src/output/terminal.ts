import { once } from 'node:events';

/** Control characters, line separators, and the marks that reorder the text around them. */
const UNSAFE = /[\p{Cc}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/gu;

/** One line that a terminal shows as it is. The escapes are valid in JSON too. */
export function printable(line: string): string {
  return line.replace(
    UNSAFE,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Aborted once nobody reads standard output any more. Listings stop at it. */
export const outputClosed = new AbortController();

export async function write(text: string | Uint8Array): Promise<void> {
  if (outputClosed.signal.aborted || process.stdout.write(text)) return;
  await once(process.stdout, 'drain').catch(() => undefined);
}

export function writeLines(lines: readonly string[]): Promise<void> {
  return write(lines.map((line) => `${printable(line)}\n`).join(''));
}
