import {
  DIRECTIONS,
  WEBHOOK_FILTERS,
  WEBHOOK_FORMATS,
  type WebhookDetails,
  type WebhookList,
} from '@whocould/webhooks';
import { type Command, Option } from 'commander';
import { EXIT_CODES } from '../error-handling';
import type { LedgerClient } from '../ledgers/ledger';
import { chooseTenant, usingLedger } from '../ledgers/using-ledger';
import { defineTable } from '../output/layout';
import { printJson, printPages } from '../output/print';
import { writeLines } from '../output/terminal';
import { fetchPages, resolveNamesToIds } from '../run-question';
import {
  addFormatOption,
  addLedgerOptions,
  addSettingOptions,
  type Flags,
  formatExamples,
  settingsFromFlags,
  valueOption,
} from './options';

const ID_HELP = 'The id of the webhook, as shown by `webhooks list`';

const WEBHOOKS_TABLE = defineTable<WebhookList>(
  'id name origin format filter status backlog lastError',
  ({ items }) => items.map((webhook) => ({ ...webhook, filter: describeFilter(webhook) })),
);

export function addWebhooksCommand(program: Command): void {
  const webhooks = program
    .command('webhooks')
    .description('Have a server post changes to a program, to Slack or to Teams')
    .addHelpText(
      'after',
      formatExamples(
        'webhooks create https://siem.example.com/whocould --privileged',
        'webhooks create "$SLACK_URL" --as slack --space "Finance Reports" --direction gained',
        'webhooks list',
        'webhooks test 3f9c1a7e52b0',
      ),
    );
  const addSubcommand = (name: string, description: string): Command =>
    addSettingOptions(addLedgerOptions(webhooks.command(name).description(description)), [
      'webhookHosts',
      'webhookTimeoutMs',
    ]);

  addFormatOption(
    addSubcommand('create', 'Create a webhook and print its secret. It cannot be shown again'),
    ['table', 'json'],
  )
    .argument('<address>', 'Where to post. Its host must be in WHOCOULD_WEBHOOK_HOSTS')
    .addOption(valueOption('name', 'text', 'A name that says what the webhook is for'))
    .addOption(new Option('--as <kind>', 'The form of its messages').choices(WEBHOOK_FORMATS))
    .addOption(valueOption('user', 'user', 'Only changes of this user'))
    .addOption(valueOption('space', 'space', 'Only changes in this space'))
    .addOption(valueOption('action', 'action', 'Only changes of this action'))
    .addOption(new Option('--direction <way>', 'Only changes that go this way').choices(DIRECTIONS))
    .option('--privileged', 'Only changes that involve a privileged role')
    .option('--correction', 'Only corrections of the past')
    .option('--no-correction', 'No corrections of the past')
    .option('--when-due', 'Also send end dates and scheduled changes as they take effect')
    .action(createWebhook);
  addFormatOption(
    addSubcommand('list', 'List the webhooks, and how their deliveries are going'),
  ).action((flags: Flags) =>
    withTenant(flags, async (ledger, tenant) => {
      await printPages(
        fetchPages({}, () => ledger.webhooks(tenant).list()),
        { opening: () => ['Webhooks, oldest first'], table: WEBHOOKS_TABLE, csv: WEBHOOKS_TABLE },
        flags.format,
      );
    }),
  );
  addSubcommand('test', 'Send a test message')
    .argument('<id>', ID_HELP)
    .action((id: string, flags: Flags) =>
      withTenant(flags, async (ledger, tenant) => {
        const { error } = await ledger.webhooks(tenant).test(id);
        await writeLines([
          error === null ? 'The test message arrived.' : `The test failed: ${error}.`,
        ]);
        if (error !== null) process.exitCode = EXIT_CODES.unavailable;
      }),
    );
  addSubcommand('delete', 'Delete a webhook, and drop what it has not been sent')
    .argument('<id>', ID_HELP)
    .action((id: string, flags: Flags) =>
      withTenant(flags, async (ledger, tenant) => {
        const { origin } = await ledger.webhooks(tenant).delete(id);
        await writeLines([`Deleted the webhook ${id}, to ${origin}.`]);
      }),
    );
}

function withTenant(
  flags: Flags,
  work: (ledger: LedgerClient, tenant: string) => Promise<void>,
): Promise<void> {
  return usingLedger(settingsFromFlags(flags), {}, async (ledger) =>
    work(ledger, await chooseTenant(ledger, flags.tenant)),
  );
}

function createWebhook(url: string, flags: Flags): Promise<void> {
  const filter = Object.fromEntries(WEBHOOK_FILTERS.map((field) => [field, flags[field]]));
  return withTenant(flags, async (ledger, tenant) => {
    await ledger.catchUp(tenant);
    const { user, space } = await resolveNamesToIds(ledger, tenant, {
      user: flags.user,
      space: flags.space,
    });
    const created = await ledger
      .webhooks(tenant)
      .create({ url, name: flags.name, format: flags.as, ...filter, user, space });
    console.error(`Made the webhook ${created.id}. Its secret is shown only this once.`);
    await (flags.format === 'json' ? printJson(created) : writeLines([created.secret]));
  });
}

function describeFilter(webhook: WebhookDetails): string[] {
  return WEBHOOK_FILTERS.filter((field) => webhook[field] !== undefined).map(
    (field) => `${field}=${String(webhook[field])}`,
  );
}
