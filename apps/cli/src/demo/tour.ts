import { generateKey } from '@whocould/auth';
import { toFlagName, type Settings } from '@whocould/config';
import { askAndPrint } from '../run-question';
import type { QuestionParameters } from '../ledgers/ledger';
import { usingLedger } from '../ledgers/using-ledger';
import type { PrintableQuestion } from '../output/question-layouts';
import { writeLines } from '../output/terminal';
import { runServer } from '../run-server';
import { TENANT } from './organisation';
import { seedDemo } from './seed';

const PAYROLL = { space: 'Payroll', action: 'app.open' };
const ELIN = { user: 'Elin Hovland', ...PAYROLL, at: '2025-03-31' };

const TOUR: readonly [
  remark: string,
  question: PrintableQuestion,
  parameters: QuestionParameters,
][] = [
  [
    'Who could see payroll at the end of the first quarter?',
    'who',
    { ...PAYROLL, at: '2025-03-31' },
  ],
  [
    'Dev was never granted a role there. How could he?',
    'why',
    { user: 'Dev Raman', ...PAYROLL, at: '2025-03-31' },
  ],
  ['Elin is not on the list. Why not?', 'why', ELIN],
  [
    'That news came late. What did the ledger believe in April?',
    'check',
    { ...ELIN, knownAt: '2025-04-15' },
  ],
  [
    'Cleo kept her role when her licence was downgraded. Could she still add sheets?',
    'why',
    {
      user: 'cleo.marsh@fernwick.example',
      space: 'Finance Reports',
      action: 'sheet.add-private',
      at: '2025-03-31',
    },
  ],
  ['Marek has left. When did he have access?', 'when', { user: 'Marek Novak', ...PAYROLL }],
  [
    'That is what people could do. Who did open the app Salaries?',
    'usage',
    { resource: 'Salaries', from: '2025-03-10', to: '2025-03-21' },
  ],
  [
    'Does what they did agree with the ledger?',
    'findings',
    { finding: 'used-while-denied', at: '2026-01-01' },
  ],
];

export async function runTour(settings: Settings): Promise<void> {
  await seedDemo(settings.data);
  await writeLines([
    `Fernwick Outdoor is an invented company. Two years of its history are in ${settings.data}.`,
  ]);
  await usingLedger(settings, {}, async (ledger) => {
    for (const [remark, question, parameters] of TOUR) {
      const flags = Object.entries({ data: settings.data, ...parameters }).map(
        ([name, value]) => `${toFlagName(name)} ${shellQuote(value)}`,
      );
      await writeLines([
        '',
        `# ${remark}`,
        `$ whocould ${question === 'findings' ? 'doctor' : question} ${flags.join(' ')}`,
      ]);
      await askAndPrint(ledger, TENANT, question, parameters);
    }
  });
  await writeLines(['']);
}

/** Each run has a key of its own, unless one is configured, which is then not shown. */
export function serveDemo(settings: Settings): Promise<never> {
  const adminKey = settings.adminKey ?? generateKey();
  const shownKey = settings.adminKey === undefined ? adminKey : '$WHOCOULD_ADMIN_KEY';
  return runServer({ ...settings, adminKey }, (url) => formatWelcome(url, shownKey, settings.data));
}

function formatWelcome(url: string, key: string, data: string): string {
  return `
Open the dashboard. The link signs you in:

  ${url}/#key=${key}

Ask your own questions from another terminal, and stop the server with Ctrl-C:

  npx whocould where --data ${shellQuote(data)} --user "Cleo Marsh" --action app.open
  npx whocould report unused-access --data ${shellQuote(data)} --space Payroll --at 2025-12-31
  curl -H "Authorization: Bearer ${key}" \\
    "${url}/v1/tenants/${TENANT}/who?space=payroll&action=app.open"`;
}

function shellQuote(text: string): string {
  return /^[\w@./:-]+$/.test(text) ? text : JSON.stringify(text);
}
