import { type FeedChange, FOLLOW } from '@whocould/queries';
import type { Command } from 'commander';
import { withIds } from '../asking';
import { usingTenant } from '../ledgers/using-ledger';
import { CHANGES } from '../output/change-layouts';
import { print } from '../output/print';
import { outputClosed, writeLines } from '../output/terminal';
import { stopSignal } from '../signals';
import { examples, type Flags, settingsOf, withFormat, withLedger } from './options';
import { parametersOf, withParameters } from './parameters';

export function addWatch(program: Command): void {
  withFormat(withLedger(withParameters(program.command('watch'), FOLLOW)))
    .description('Print changes as they happen, until Ctrl-C. As JSON, one a line')
    .addHelpText(
      'after',
      examples(
        'watch --space "Finance Reports" --action app.open',
        'watch --url http://127.0.0.1:8080 --after start --format json',
      ),
    )
    .action((flags: Flags) =>
      usingTenant(settingsOf(flags), flags.tenant, async (ledger, tenant) => {
        const parameters = await withIds(ledger, tenant, parametersOf(FOLLOW, flags));
        const pages = announced(
          ledger.follow(tenant, parameters, AbortSignal.any([stopSignal(), outputClosed.signal])),
        );
        if (flags.format !== 'json') await print(pages, CHANGES, flags.format);
        else
          for await (const { items } of pages)
            await writeLines(items.map((each) => JSON.stringify(each)));
      }),
    );
}

/** Says when following has begun, which is the moment that "from now" means. */
async function* announced(
  feed: AsyncIterable<readonly FeedChange[]>,
): AsyncGenerator<{ items: readonly FeedChange[] }> {
  let isFirst = true;
  for await (const items of feed) {
    if (isFirst) console.error('Watching. Stop with Ctrl-C.');
    isFirst = false;
    yield { items };
  }
}
