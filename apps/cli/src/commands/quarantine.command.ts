import { formatCount, hasErrorCode, LedgerError, unreadableInputError } from '@whocould/domain';
import type { QuarantineItem, QuarantinePage, QuarantineRetryOptions } from '@whocould/ingest';
import { parseItemId, QUARANTINE_SPEC } from '@whocould/queries';
import type { Command } from 'commander';
import { fetchPages } from '../run-question';
import { reportError } from '../error-handling';
import { readWholeFile } from '../files';
import type { QuarantineClient } from '../ledgers/ledger';
import { usingLedger } from '../ledgers/using-ledger';
import { type Layout, type OutputRow, defineTable } from '../output/layout';
import { printPages } from '../output/print';
import { writeLines } from '../output/terminal';
import {
  formatExamples,
  type Flags,
  LEDGER_SETTINGS,
  settingsFromFlags,
  valueOption,
  addFormatOption,
  addSettingOptions,
} from './options';
import { parametersFromFlags, addParameterOptions } from './parameter-options';

const LAYOUT: Layout<QuarantinePage> = {
  opening: () => ['Messages in the quarantine'],
  table: defineTable('id tenant receivedAt origin reason', ({ items }) => items.map(toRow)),
  closing: (_, rows) => [
    `${formatCount(rows, 'message')}. With --format csv or json, each has its payload.`,
  ],
  csv: defineTable('id tenant status receivedAt origin reason encoding payload', ({ items }) =>
    items.map(toRow),
  ),
};

function toRow({ origin, reason, ...item }: QuarantineItem): OutputRow {
  const faults = reason.errors.map(({ field, message }) => `${field} ${message}`.trim());
  return {
    ...item,
    origin: Object.values(origin).join(' '),
    reason: faults.join('; ') || reason.detail,
  };
}

export function addQuarantineCommand(program: Command): void {
  const group = program
    .command('quarantine')
    .description('List, retry or dismiss messages that could not be stored')
    .addHelpText(
      'after',
      formatExamples(
        'quarantine list',
        'quarantine retry --all',
        'quarantine retry 17 --with mended.json',
        'quarantine dismiss 18 19',
      ),
    );
  const command = (name: string): Command =>
    addSettingOptions(group.command(name, { isDefault: name === 'list' }), LEDGER_SETTINGS);

  addFormatOption(addParameterOptions(command('list'), QUARANTINE_SPEC)).action((flags: Flags) =>
    usingQuarantine(flags, (quarantine) =>
      printPages(
        fetchPages(parametersFromFlags(QUARANTINE_SPEC, flags), (pageParameters) =>
          quarantine.list(pageParameters),
        ),
        LAYOUT,
        flags.format,
      ),
    ),
  );
  command('retry')
    .description('Try again to store quarantined messages')
    .argument('[id...]', 'The ids of the messages to retry')
    .option('--all', 'Retry every message that is waiting')
    .addOption(
      valueOption(
        'with',
        'file',
        'A file with a corrected message to store instead of the original',
      ),
    )
    .addOption(valueOption('tenant', 'name', 'The tenant to use for messages that do not name one'))
    .action((ids: string[], flags: Flags) =>
      usingQuarantine(flags, (quarantine) => retryMessages(quarantine, ids, flags)),
    );
  command('dismiss')
    .description(
      'Mark messages as dismissed without storing their events. The messages are not deleted',
    )
    .argument('<id...>', 'The ids of the messages to dismiss')
    .action((ids: string[], flags: Flags) =>
      usingQuarantine(flags, async (quarantine) => {
        for (const id of ids.map(parseItemId)) await printStatus(await quarantine.dismiss(id));
      }),
    );
}

async function usingQuarantine(
  flags: Flags,
  work: (quarantine: QuarantineClient) => Promise<unknown>,
): Promise<void> {
  await usingLedger(settingsFromFlags(flags), {}, async (ledger) => work(ledger.quarantine()));
}

async function retryMessages(
  quarantine: QuarantineClient,
  texts: string[],
  flags: Flags,
): Promise<void> {
  if (Boolean(flags.all) === texts.length > 0 || (flags.with !== undefined && texts.length !== 1)) {
    throw new LedgerError(
      'invalid-request',
      'Give either ids or --all, and with --with exactly one id.',
    );
  }
  const retryOptions: QuarantineRetryOptions = {
    tenant: flags.tenant,
    replacement: await readReplacement(flags.with),
  };
  const ids = texts.map(parseItemId);
  if (flags.all)
    for await (const { items } of fetchPages({}, (pageParameters) =>
      quarantine.list(pageParameters),
    ))
      ids.push(...items.map(({ id }) => id));
  if (ids.length === 0) await writeLines(['Nothing waits.']);
  for (const id of ids) {
    try {
      await printStatus(await quarantine.retry(id, retryOptions));
    } catch (error) {
      if (!hasErrorCode(error, 'invalid-events', 'event-conflict', 'too-large', 'unknown-item'))
        throw error;
      process.exitCode = reportError(
        new LedgerError(error.code, `message ${id}: ${error.message}`, error.details),
      );
    }
  }
}

async function readReplacement(path: string | undefined): Promise<Buffer | undefined> {
  if (path === undefined) return undefined;
  const content = await readWholeFile(path);
  if (content.length === 0) throw unreadableInputError(`${path} is empty.`);
  return content;
}

function printStatus({ id, status }: QuarantineItem): Promise<void> {
  return writeLines([`Message ${id} is ${status}.`]);
}
