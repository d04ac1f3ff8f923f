import { type FeedChange, FOLLOW_SPEC } from '@whocould/queries';
import type { Command } from 'commander';
import { resolveNamesToIds } from '../run-question';
import { usingTenant } from '../ledgers/using-ledger';
import { CHANGES_LAYOUT } from '../output/change-layouts';
import { printPages } from '../output/print';
import { outputClosed, writeLines } from '../output/terminal';
import { createStopSignal } from '../signals';
import {
  formatExamples,
  type Flags,
  settingsFromFlags,
  addFormatOption,
  addLedgerOptions,
} from './options';
import { parametersFromFlags, addParameterOptions } from './parameter-options';
import { withShareColumns } from '../output/layout';

export function addWatchCommand(program: Command): void {
  addFormatOption(addLedgerOptions(addParameterOptions(program.command('watch'), FOLLOW_SPEC)))
    .description(
      'Print access changes as they happen, until you press Ctrl-C. JSON output has one per line',
    )
    .addHelpText(
      'after',
      formatExamples(
        'watch --space "Finance Reports" --action app.open',
        'watch --url http://127.0.0.1:8080 --after start --format json',
      ),
    )
    .action((flags: Flags) =>
      usingTenant(settingsFromFlags(flags), flags.tenant, async (ledger, tenant) => {
        const parameters = await resolveNamesToIds(
          ledger,
          tenant,
          parametersFromFlags(FOLLOW_SPEC, flags),
        );
        const pages = withStartNotice(
          ledger.follow(
            tenant,
            parameters,
            AbortSignal.any([createStopSignal(), outputClosed.signal]),
          ),
        );
        if (flags.format !== 'json')
          await printPages(
            pages,
            withShareColumns(CHANGES_LAYOUT, parameters.shares),
            flags.format,
          );
        else
          for await (const { items } of pages)
            await writeLines(items.map((each) => JSON.stringify(each)));
      }),
    );
}

/** Prints a notice when the first page arrives, so that the user knows from when changes are shown. */
async function* withStartNotice(
  feed: AsyncIterable<readonly FeedChange[]>,
): AsyncGenerator<{ items: readonly FeedChange[] }> {
  let isFirst = true;
  for await (const items of feed) {
    if (isFirst) console.error('Watching. Stop with Ctrl-C.');
    isFirst = false;
    yield { items };
  }
}
