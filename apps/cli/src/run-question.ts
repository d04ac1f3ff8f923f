import { formatList, quote } from '@whocould/domain';
import { type Answer, maxLimitOf, type QuestionName } from '@whocould/queries';
import type { LedgerClient, QuestionParameters } from './ledgers/ledger';
import { catchUpForQuestion } from './ledgers/using-ledger';
import { type OutputFormat, printPages } from './output/print';
import { type PrintableQuestion, QUESTION_LAYOUTS } from './output/question-layouts';
import { escapeForTerminal } from './output/terminal';
import { withShareColumns } from './output/layout';

/** Asks a question and prints every page of the answer. Returns the last page. */
export async function askAndPrint<Name extends PrintableQuestion>(
  ledger: LedgerClient,
  tenant: string,
  name: Name,
  parameters: QuestionParameters,
  format?: OutputFormat,
): Promise<Answer<Name>> {
  await catchUpForQuestion(ledger, tenant);
  const resolved = await resolveNamesToIds(ledger, tenant, parameters);
  return printPages(
    fetchAnswerPages(name, resolved, (pageParameters) => ledger.ask(tenant, name, pageParameters)),
    withShareColumns(QUESTION_LAYOUTS[name], parameters.shares),
    format,
  );
}

/** Replaces the names and emails in `user` and `space` with the ids that questions require. */
export async function resolveNamesToIds(
  ledger: LedgerClient,
  tenant: string,
  parameters: QuestionParameters,
): Promise<QuestionParameters> {
  const resolved = { ...parameters };
  for (const kind of ['user', 'space'] as const) {
    const { [kind]: text, tz, atPosition, knownAt, minPosition } = parameters;
    if (!text) continue;
    const { id, others } = await ledger.ask(tenant, 'resolve', {
      kind,
      text,
      tz,
      atPosition,
      knownAt,
      minPosition,
    });
    resolved[kind] = id;
    if (others.length === 0) continue;
    const ids = formatList(
      others.map((other) => quote(other.id)),
      'and',
    );
    console.error(
      escapeForTerminal(
        `Warning: ${quote(text)} was taken as an id, but is also a name or email of ${ids}.`,
      ),
    );
  }
  return resolved;
}

/** Every page of an answer, one at a time. */
export function fetchAnswerPages<Name extends QuestionName>(
  name: Name,
  parameters: QuestionParameters,
  ask: (parameters: QuestionParameters) => Promise<Answer<Name>>,
): AsyncGenerator<Answer<Name>> {
  return fetchPages({ ...parameters, limit: parameters.limit ?? maxLimitOf(name) }, ask);
}

export async function* fetchPages<Page>(
  first: QuestionParameters,
  ask: (parameters: QuestionParameters) => Promise<Page>,
): AsyncGenerator<Page> {
  for (let pageParameters = first; ;) {
    const page = await ask(pageParameters);
    yield page;
    const { next } = page as { next?: string | null };
    if (!next) return;
    pageParameters = { ...pageParameters, after: next };
  }
}
