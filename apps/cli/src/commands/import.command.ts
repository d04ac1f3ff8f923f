import { type FileHandle, open } from 'node:fs/promises';
import { counted, LedgerError, messageOf } from '@whocould/domain';
import type { Receipt } from '@whocould/storage';
import type { Command } from 'commander';
import { chooseTenant, type Input, type Ledger, usingLedger } from '../ledgers/ledger';
import { printJson } from '../output/print';
import { progress } from '../output/progress';
import { printable, writeLines } from '../output/terminal';
import { examples, type Flags, settingsOf, withFormat, withLedger } from './options';

export function addImport(program: Command): void {
  withFormat(withLedger(program.command('import')), ['table', 'json'])
    .description(
      'Store events from JSON or NDJSON files, plain or gzipped, or restore an export. Each file is all or nothing',
    )
    .argument('[file...]', 'The files; - or none for standard input')
    .addHelpText(
      'after',
      examples(
        'import events.ndjson --tenant acme',
        'import 2025-*.json.gz --tenant acme',
        'import - --tenant acme < events.json',
      ),
    )
    .action(async (files: string[], flags: Flags) => {
      if (files.length === 0 && process.stdin.isTTY) {
        throw new LedgerError('invalid-request', 'Name a file to import, or pipe events in.');
      }
      await usingLedger(settingsOf(flags), { mayCreate: true }, async (ledger) => {
        const tenant = await chooseTenant(ledger, flags.tenant);
        try {
          await importAll(ledger, tenant, files.length > 0 ? files : ['-'], flags);
        } finally {
          await ledger.catchUp(tenant);
        }
      });
    });
}

async function importAll(
  ledger: Ledger,
  tenant: string,
  files: string[],
  { format }: Flags,
): Promise<void> {
  const total = { accepted: 0, duplicates: 0, position: 0 };
  for (const file of files) {
    const name = file === '-' ? 'standard input' : file;
    const { accepted, duplicates, position } = await importOne(ledger, tenant, file, name);
    total.accepted += accepted;
    total.duplicates += duplicates;
    total.position = position;
    const counts = `${counted(accepted, 'event')} stored, ${counted(duplicates, 'duplicate')} skipped`;
    const line = printable(
      `${name}: ${counts}. The log of ${tenant} ends at position ${position}.`,
    );
    if (format !== 'json') await writeLines([line]);
    else if (files.length > 1) console.error(line);
  }
  if (format === 'json') await printJson(total);
}

async function importOne(
  ledger: Ledger,
  tenant: string,
  file: string,
  name: string,
): Promise<Receipt> {
  let handle: FileHandle | undefined;
  try {
    handle = file === '-' ? undefined : await open(file);
    return await ledger.importFile(tenant, await inputOf(handle), (events) =>
      progress.show(`${name}: ${counted(events, 'event')} read`),
    );
  } catch (error) {
    if (error instanceof LedgerError)
      throw new LedgerError(error.code, `${name}: ${error.message}`, error.details);
    const isSystemError = typeof (error as NodeJS.ErrnoException).syscall === 'string';
    throw isSystemError
      ? new LedgerError('unreadable-input', `Cannot read ${name}: ${messageOf(error)}.`)
      : error;
  } finally {
    progress.clear();
    await handle?.close();
  }
}

async function inputOf(handle: FileHandle | undefined): Promise<Input> {
  if (!handle) return { stream: () => process.stdin };
  const stats = await handle.stat();
  if (stats.isDirectory())
    throw new LedgerError('unreadable-input', 'This is a folder. Name the files in it.');
  return {
    stream: () => handle.createReadStream({ autoClose: false }),
    file: stats.isFile() ? handle : undefined,
  };
}
