import { counted, hasCode, LedgerError } from '@whocould/domain';
import type { QuarantineItem, QuarantinePage, Retry } from '@whocould/ingest';
import { parseItemId, QUARANTINE } from '@whocould/queries';
import type { Command } from 'commander';
import { pages } from '../asking';
import { report } from '../failures';
import { readWhole } from '../files';
import type { QuarantineAccess } from '../ledgers/ledger';
import { usingLedger } from '../ledgers/using-ledger';
import { type Layout, type Row, sheet } from '../output/layout';
import { print } from '../output/print';
import { writeLines } from '../output/terminal';
import {
  examples,
  type Flags,
  LEDGER_SETTINGS,
  settingsOf,
  valueOption,
  withFormat,
  withSettings,
} from './options';
import { parametersOf, withParameters } from './parameters';

const LAYOUT: Layout<QuarantinePage> = {
  opening: () => ['Messages in the quarantine'],
  table: sheet('id tenant receivedAt origin reason', ({ items }) => items.map(rowOf)),
  closing: (_, rows) => [
    `${counted(rows, 'message')}. With --format csv or json, each has its payload.`,
  ],
  csv: sheet('id tenant status receivedAt origin reason encoding payload', ({ items }) =>
    items.map(rowOf),
  ),
};

function rowOf({ origin, reason, ...item }: QuarantineItem): Row {
  const faults = reason.errors.map(({ field, message }) => `${field} ${message}`.trim());
  return {
    ...item,
    origin: Object.values(origin).join(' '),
    reason: faults.join('; ') || reason.detail,
  };
}

export function addQuarantine(program: Command): void {
  const group = program
    .command('quarantine')
    .description('List, retry or dismiss messages that could not be stored')
    .addHelpText(
      'after',
      examples(
        'quarantine list',
        'quarantine retry --all',
        'quarantine retry 17 --with mended.json',
        'quarantine dismiss 18 19',
      ),
    );
  const command = (name: string): Command =>
    withSettings(group.command(name, { isDefault: name === 'list' }), LEDGER_SETTINGS);

  withFormat(withParameters(command('list'), QUARANTINE)).action((flags: Flags) =>
    using(flags, (quarantine) =>
      print(
        pages(parametersOf(QUARANTINE, flags), (asked) => quarantine.list(asked)),
        LAYOUT,
        flags.format,
      ),
    ),
  );
  command('retry')
    .description('Try messages again')
    .argument('[id...]', 'Their ids')
    .option('--all', 'Every message that is waiting')
    .addOption(valueOption('with', 'file', 'A mended message to store in place of the one named'))
    .addOption(valueOption('tenant', 'name', 'The tenant for messages that name none'))
    .action((ids: string[], flags: Flags) =>
      using(flags, (quarantine) => retry(quarantine, ids, flags)),
    );
  command('dismiss')
    .description('Give messages up. They stay on record')
    .argument('<id...>', 'Their ids')
    .action((ids: string[], flags: Flags) =>
      using(flags, async (quarantine) => {
        for (const id of ids.map(parseItemId)) await tell(await quarantine.dismiss(id));
      }),
    );
}

async function using(
  flags: Flags,
  work: (quarantine: QuarantineAccess) => Promise<unknown>,
): Promise<void> {
  await usingLedger(settingsOf(flags), {}, async (ledger) => work(await ledger.quarantine()));
}

async function retry(quarantine: QuarantineAccess, texts: string[], flags: Flags): Promise<void> {
  if (Boolean(flags.all) === texts.length > 0 || (flags.with !== undefined && texts.length !== 1)) {
    throw new LedgerError(
      'invalid-request',
      'Give either ids or --all, and with --with exactly one id.',
    );
  }
  const how: Retry = { tenant: flags.tenant, replacement: await replacementIn(flags.with) };
  const ids = texts.map(parseItemId);
  if (flags.all)
    for await (const { items } of pages({}, (asked) => quarantine.list(asked)))
      ids.push(...items.map(({ id }) => id));
  if (ids.length === 0) await writeLines(['Nothing waits.']);
  for (const id of ids) {
    try {
      await tell(await quarantine.retry(id, how));
    } catch (error) {
      if (!hasCode(error, 'invalid-events', 'event-conflict', 'too-large', 'unknown-item'))
        throw error;
      process.exitCode = report(
        new LedgerError(error.code, `message ${id}: ${error.message}`, error.details),
      );
    }
  }
}

async function replacementIn(path: string | undefined): Promise<Buffer | undefined> {
  if (path === undefined) return undefined;
  const content = await readWhole(path);
  if (content.length === 0) throw new LedgerError('unreadable-input', `${path} is empty.`);
  return content;
}

function tell({ id, status }: QuarantineItem): Promise<void> {
  return writeLines([`Message ${id} is ${status}.`]);
}
