import { once } from 'node:events';

/** Control characters, line separators, and the marks that reorder the text around them. */
const UNSAFE_CHARACTERS = /[\p{Cc}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/gu;

/** Escapes characters that could control a terminal. The escapes are also valid in JSON. */
export function escapeForTerminal(line: string): string {
  return line.replace(
    UNSAFE_CHARACTERS,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Aborted when standard output is closed, so that long listings can stop early. */
export const outputClosed = new AbortController();

export async function write(text: string | Uint8Array): Promise<void> {
  if (outputClosed.signal.aborted || process.stdout.write(text)) return;
  await once(process.stdout, 'drain').catch(() => undefined);
}

export function writeLines(lines: readonly string[]): Promise<void> {
  return write(lines.map((line) => `${escapeForTerminal(line)}\n`).join(''));
}
