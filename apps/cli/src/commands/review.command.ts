import { formatCount, LedgerError } from '@whocould/domain';
import type { QuestionSpec } from '@whocould/queries';
import {
  ITEMS_SPEC,
  LATE_CHANGES_SPEC,
  PACKAGE_SPEC,
  REMOVALS_SPEC,
  REVIEW_SPEC,
  type ReviewReceipt,
  type ReviewResponse,
  REVIEWS_SPEC,
  WORKBOOK_SPEC,
} from '@whocould/reviews';
import type { Command } from 'commander';
import { readWholeFile, withErrorPrefix, writeOutput } from '../files';
import type { QuestionParameters } from '../ledgers/ledger';
import type { ReviewClient } from '../ledgers/review-client';
import { usingTenant } from '../ledgers/using-ledger';
import type { Layout } from '../output/layout';
import { printPages } from '../output/print';
import * as layouts from '../output/review-layouts';
import { writeLines } from '../output/terminal';
import { fetchPages, resolveNamesToIds } from '../run-question';
import {
  addFormatOption,
  addLedgerOptions,
  collectRepeated,
  type Flags,
  formatExamples,
  settingsFromFlags,
  valueOption,
} from './options';
import { addParameterOptions, parametersFromFlags } from './parameter-options';

const ID_ARGUMENT = ['<id>', 'The id of the review, as shown by `review list`'] as const;

interface Session {
  readonly reviews: ReviewClient;
  /** Turns a name or an email into an id. */
  readonly idOf: (kind: 'user' | 'space', text: string | undefined) => Promise<string | undefined>;
}

export function addReviewCommand(program: Command): void {
  const review = program
    .command('review')
    .description('Run an access review, from its start to the package for an auditor')
    .addHelpText(
      'after',
      formatExamples(
        'review start --name "Q1 2026" --due 2026-04-15 --space Payroll',
        'review items r1f0c9a2e --decision undecided',
        'review revoke r1f0c9a2e r1f0c9a2e-7 --reason "Moved to Sales"',
        'review workbook r1f0c9a2e --reviewer ben@example.com --output ben.xlsx',
        'review submit r1f0c9a2e ben.xlsx',
        'review close r1f0c9a2e',
        'review removals r1f0c9a2e --removal pending',
        'review package r1f0c9a2e --output q1-review.zip',
      ),
    );
  addStart(review);
  addListings(review);
  addDecisions(review);
  addEndings(review);
  addFiles(review);
}

function addStart(review: Command): void {
  addFormatOption(addLedgerOptions(review.command('start')))
    .description('Fix who has access, and give each item to a reviewer')
    .addOption(valueOption('name', 'text', 'What to call the review').makeOptionMandatory())
    .addOption(valueOption('due', 'time', 'The last day for deciding').makeOptionMandatory())
    .option(
      '--space <id>',
      'Review only this space, by id or name. You can repeat this option',
      collectRepeated,
    )
    .addOption(
      valueOption('at', 'time', 'The instant whose access is reviewed. The default is now'),
    )
    .addOption(valueOption('tz', 'zone', 'The time zone of the dates. The default is UTC'))
    .addOption(valueOption('reviewer', 'user', "Who reviews in place of the spaces' owners"))
    .addOption(
      valueOption('deputy', 'user', "Who reviews what has no owner, and the owners' own access"),
    )
    .action((flags: Flags) =>
      changing(flags, async ({ reviews, idOf }) => {
        const { name, due, at, tz, space: texts = [] } = flags;
        const spaces = [];
        for (const text of texts) spaces.push(await idOf('space', text));
        const reviewer = await idOf('user', flags.reviewer);
        const deputy = await idOf('user', flags.deputy);
        const scope = spaces.length > 0 ? { spaces } : {};
        await printReview(
          await reviews.start({ name, due, at, tz, reviewer, deputy, ...scope }),
          flags,
        );
      }),
    );
}

function addListings(review: Command): void {
  const add = (name: string, spec: QuestionSpec): Command =>
    addFormatOption(addLedgerOptions(addParameterOptions(review.command(name), spec)));
  const addListing = <Page extends object>(
    name: string,
    spec: QuestionSpec,
    layout: (flags: Flags) => Layout<Page>,
    ask: (reviews: ReviewClient, id: string, parameters: QuestionParameters) => Promise<Page>,
  ): Command =>
    add(name, spec)
      .argument(...ID_ARGUMENT)
      .action((id: string, flags: Flags) =>
        reading(flags, async (session) => {
          const pages = fetchPages(await resolveParameters(session, spec, flags), (parameters) =>
            ask(session.reviews, id, parameters),
          );
          await printPages(pages, layout(flags), flags.format);
        }),
      );

  add('list', REVIEWS_SPEC).action((flags: Flags) =>
    reading(flags, async ({ reviews }) => {
      const pages = fetchPages(parametersFromFlags(REVIEWS_SPEC, flags), (each) =>
        reviews.list(each),
      );
      await printPages(pages, layouts.REVIEWS_LAYOUT, flags.format);
    }),
  );
  addListing(
    'show',
    REVIEW_SPEC,
    ({ tz }) => layouts.reviewLayout(tz),
    (reviews, ...rest) => reviews.show(...rest),
  );
  addListing(
    'items',
    ITEMS_SPEC,
    () => layouts.ITEMS_LAYOUT,
    (reviews, ...rest) => reviews.items(...rest),
  );
  addListing(
    'removals',
    REMOVALS_SPEC,
    () => layouts.REMOVALS_LAYOUT,
    (reviews, ...rest) => reviews.removals(...rest),
  );
  addListing(
    'late-changes',
    LATE_CHANGES_SPEC,
    () => layouts.LATE_CHANGES_LAYOUT,
    (reviews, ...rest) => reviews.lateChanges(...rest),
  );
}

function addDecisions(review: Command): void {
  const addForItems = (name: string, description: string): Command =>
    addLedgerOptions(review.command(name).description(description))
      .argument(...ID_ARGUMENT)
      .argument('<items...>', 'The ids of the items, as shown by `review items`')
      .addOption(valueOption('reason', 'text', 'The reason, which is stored in the log'));

  for (const decision of ['keep', 'revoke']) {
    addForItems(decision, `Decide to ${decision} items. Privileged access needs a reason`).action(
      (id: string, items: string[], flags: Flags) =>
        changing(flags, async ({ reviews }) => {
          const decisions = items.map((item) => ({ item, decision, reason: flags.reason }));
          await printReceipt(await reviews.decide(id, decisions), 'decision');
        }),
    );
  }
  addForItems('reassign', 'Give items to another reviewer')
    .addOption(valueOption('reviewer', 'user', 'The new reviewer').makeOptionMandatory())
    .action((id: string, items: string[], flags: Flags) =>
      changing(flags, async ({ reviews, idOf }) => {
        const request = {
          items,
          reviewer: await idOf('user', flags.reviewer),
          reason: flags.reason,
        };
        await printReceipt(await reviews.reassign(id, request), 'reassignment');
      }),
    );
  addLedgerOptions(review.command('submit').description('Record the decisions in a workbook'))
    .argument(...ID_ARGUMENT)
    .argument('<file>', 'A workbook from `review workbook`, filled in')
    .action((id: string, file: string, flags: Flags) =>
      changing(flags, async ({ reviews }) => {
        const bytes = await readWholeFile(file);
        await printReceipt(
          await withErrorPrefix(file, () => reviews.decideFromWorkbook(id, bytes)),
          'decision',
        );
      }),
    );
}

function addEndings(review: Command): void {
  for (const [name, method, description] of [
    [
      'sign-off',
      'signOff',
      'Sign off your own items. This needs --url, and a key that is tied to you',
    ],
    ['close', 'close', 'Freeze a review. What nobody decided stays undecided'],
  ] as const) {
    addFormatOption(addLedgerOptions(review.command(name).description(description)))
      .argument(...ID_ARGUMENT)
      .action((id: string, flags: Flags) =>
        changing(flags, async ({ reviews }) => printReview(await reviews[method](id), flags)),
      );
  }
}

function addFiles(review: Command): void {
  for (const [name, spec] of [
    ['workbook', WORKBOOK_SPEC],
    ['package', PACKAGE_SPEC],
  ] as const) {
    addLedgerOptions(addParameterOptions(review.command(name), spec))
      .argument(...ID_ARGUMENT)
      .addOption(valueOption('output', 'file', `Write the ${name} to this file`))
      .action((id: string, flags: Flags) => {
        if (flags.output === undefined && process.stdout.isTTY)
          throw new LedgerError('invalid-request', `A ${name} needs --output.`);
        return reading(flags, async (session) => {
          const parameters = await resolveParameters(session, spec, flags);
          await writeOutput(await session.reviews[name](id, parameters), flags.output);
        });
      });
  }
}

function reading(
  flags: Flags,
  work: (session: Session) => Promise<void>,
  signs = false,
): Promise<void> {
  return usingTenant(settingsFromFlags(flags), flags.tenant, async (ledger, tenant) => {
    const idOf: Session['idOf'] = async (kind, text) =>
      (await resolveNamesToIds(ledger, tenant, { [kind]: text }))[kind];
    await work({ reviews: ledger.reviews(tenant), idOf });
    if (signs) await ledger.signCheckpoint(tenant);
  });
}

function changing(flags: Flags, work: (session: Session) => Promise<void>): Promise<void> {
  return reading(flags, work, true);
}

async function resolveParameters(
  { idOf }: Session,
  spec: QuestionSpec,
  flags: Flags,
): Promise<QuestionParameters> {
  const parameters = parametersFromFlags(spec, flags);
  return {
    ...parameters,
    user: await idOf('user', parameters.user),
    reviewer: await idOf('user', parameters.reviewer),
    space: await idOf('space', parameters.space),
  };
}

async function printReview(review: ReviewResponse, { tz, format }: Flags): Promise<void> {
  await printPages(
    fetchPages({}, () => Promise.resolve(review)),
    layouts.reviewLayout(tz),
    format,
  );
}

function printReceipt({ recorded, position }: ReviewReceipt, noun: string): Promise<void> {
  return writeLines([
    `Recorded ${formatCount(recorded, noun)}. The log ends at position ${position}.`,
  ]);
}
