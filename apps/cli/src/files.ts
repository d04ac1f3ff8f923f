import { createReadStream } from 'node:fs';
import { rename, rm, stat, writeFile } from 'node:fs/promises';
import { LedgerError, messageOf, unreadableInputError } from '@whocould/domain';
import type { InputItem } from '@whocould/ingest';
import { outputClosed, escapeForTerminal, write } from './output/terminal';

const MAX_WHOLE_FILE_BYTES = 256 * 2 ** 20;

type Content = AsyncIterable<string | Uint8Array> | Iterable<string>;

/** Reads a whole file into memory. `-` means standard input. */
export async function readWholeFile(path: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of (path === '-'
      ? process.stdin
      : createReadStream(path)) as AsyncIterable<Buffer>) {
      if ((size += chunk.length) > MAX_WHOLE_FILE_BYTES)
        throw new Error('it is larger than 256 MiB');
      chunks.push(chunk);
    }
  } catch (error) {
    throw unreadableInputError(`Cannot read ${path}: ${messageOf(error)}.`);
  }
  return Buffer.concat(chunks);
}

/** Reads a text file, accepting the UTF-16 encoding and CRLF line ends that Windows may produce. */
export async function readText(path: string): Promise<string> {
  return decodeText(await readWholeFile(path));
}

function decodeText(bytes: Buffer): string {
  return new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : 'utf-8')
    .decode(bytes)
    .replaceAll('\r\n', '\n');
}

export async function readJsonFile(path: string): Promise<unknown> {
  return parseJsonFile(path, await readWholeFile(path));
}

export function parseJsonFile(path: string, bytes: Buffer): unknown {
  try {
    return JSON.parse(decodeText(bytes));
  } catch (error) {
    throw unreadableInputError(`${path} is not valid JSON: ${messageOf(error)}.`);
  }
}

/** Writes to standard output, or to a file that is renamed into place once it is complete. */
export async function writeOutput(content: Content, path?: string): Promise<void> {
  if (path === undefined) return writeToStdout(content);
  const isDevice = (await stat(path).catch(() => undefined))?.isFile() === false;
  const tempPath = isDevice ? path : `${path}.${process.pid}.part`;
  try {
    await writeFile(tempPath, content);
    if (!isDevice) await rename(tempPath, path);
  } catch (error) {
    if (!isDevice) await rm(tempPath, { force: true });
    throw error instanceof LedgerError
      ? error
      : new LedgerError('invalid-request', `Cannot write ${path}: ${messageOf(error)}.`);
  }
  console.error(escapeForTerminal(`Wrote ${path}.`));
}

async function writeToStdout(content: Content): Promise<void> {
  const decoder = new TextDecoder();
  for await (const chunk of content) {
    if (outputClosed.signal.aborted) return;
    // Escape control characters only on a terminal. Pipes and files must get the exact bytes.
    await write(
      process.stdout.isTTY
        ? decoder.decode(Buffer.from(chunk), { stream: true }).replace(/[^\n]+/g, escapeForTerminal)
        : chunk,
    );
  }
}

/** Runs `work`, and adds `name` to the message of any ledger or file system error. */
export async function withErrorPrefix<T>(name: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof LedgerError)
      throw new LedgerError(error.code, `${name}: ${error.message}`, error.details);
    const isSystemError = typeof (error as NodeJS.ErrnoException).syscall === 'string';
    throw isSystemError ? unreadableInputError(`Cannot read ${name}: ${messageOf(error)}.`) : error;
  }
}

/** Yields the parsed values, and throws at the first one that could not be parsed. */
export async function* unwrapValues(input: AsyncIterable<InputItem[]>): AsyncGenerator {
  for await (const items of input) {
    for (const item of items) {
      if ('fault' in item) throw unreadableInputError(`line ${item.line}: ${item.fault}`);
      yield item.value;
    }
  }
}
