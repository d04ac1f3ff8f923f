import { createReadStream } from 'node:fs';
import { rename, rm, stat, writeFile } from 'node:fs/promises';
import { LedgerError, messageOf } from '@whocould/domain';
import type { Received } from '@whocould/ingest';
import { outputClosed, printable, write } from './output/terminal';

const MAX_WHOLE_FILE_BYTES = 256 * 2 ** 20;

type Content = AsyncIterable<string | Uint8Array> | Iterable<string>;

/** A file that is needed in one piece. `-` is standard input. */
export async function readWhole(path: string): Promise<Buffer> {
  const pieces: Buffer[] = [];
  let size = 0;
  try {
    for await (const piece of (path === '-'
      ? process.stdin
      : createReadStream(path)) as AsyncIterable<Buffer>) {
      if ((size += piece.length) > MAX_WHOLE_FILE_BYTES)
        throw new Error('it is larger than 256 MiB');
      pieces.push(piece);
    }
  } catch (error) {
    throw new LedgerError('unreadable-input', `Cannot read ${path}: ${messageOf(error)}.`);
  }
  return Buffer.concat(pieces);
}

/** Windows may have saved it in UTF-16, or with other line ends. */
export async function readText(path: string): Promise<string> {
  const bytes = await readWhole(path);
  return new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : 'utf-8')
    .decode(bytes)
    .replaceAll('\r\n', '\n');
}

export async function readJsonFile(path: string): Promise<unknown> {
  const text = await readText(path);
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new LedgerError('unreadable-input', `${path} is not valid JSON: ${messageOf(error)}.`);
  }
}

/** To standard output, or to a file that appears only once it is whole. */
export async function deliver(content: Content, path?: string): Promise<void> {
  if (path === undefined) return toStandardOutput(content);
  const isDevice = (await stat(path).catch(() => undefined))?.isFile() === false;
  const draft = isDevice ? path : `${path}.${process.pid}.part`;
  try {
    await writeFile(draft, content);
    if (!isDevice) await rename(draft, path);
  } catch (error) {
    if (!isDevice) await rm(draft, { force: true });
    throw error instanceof LedgerError
      ? error
      : new LedgerError('invalid-request', `Cannot write ${path}: ${messageOf(error)}.`);
  }
  console.error(printable(`Wrote ${path}.`));
}

async function toStandardOutput(content: Content): Promise<void> {
  const decoder = new TextDecoder();
  for await (const piece of content) {
    if (outputClosed.signal.aborted) return;
    // Anywhere but on a terminal, the bytes must be exact.
    await write(
      process.stdout.isTTY
        ? decoder.decode(Buffer.from(piece), { stream: true }).replace(/[^\n]+/g, printable)
        : piece,
    );
  }
}

/** Puts the file's name into any failure. */
export async function naming<T>(name: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof LedgerError)
      throw new LedgerError(error.code, `${name}: ${error.message}`, error.details);
    const isSystemError = typeof (error as NodeJS.ErrnoException).syscall === 'string';
    throw isSystemError
      ? new LedgerError('unreadable-input', `Cannot read ${name}: ${messageOf(error)}.`)
      : error;
  }
}

/** Stops at the first fault. */
export async function* valuesIn(input: AsyncIterable<Received[]>): AsyncGenerator {
  for await (const items of input) {
    for (const item of items) {
      if ('fault' in item)
        throw new LedgerError('unreadable-input', `line ${item.line}: ${item.fault}`);
      yield item.value;
    }
  }
}
