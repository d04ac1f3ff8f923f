import { listed, quoted } from '@whocould/domain';
import { type Answer, largestLimitOf, type QuestionName } from '@whocould/queries';
import type { Ledger, Parameters } from './ledgers/ledger';
import { catchUpForQuestion } from './ledgers/using-ledger';
import { type Format, print } from './output/print';
import { type LaidOut, LAYOUTS } from './output/question-layouts';
import { printable } from './output/terminal';

/** Returns the last page. */
export async function askAndPrint<Name extends LaidOut>(
  ledger: Ledger,
  tenant: string,
  name: Name,
  parameters: Parameters,
  format?: Format,
): Promise<Answer<Name>> {
  await catchUpForQuestion(ledger, tenant);
  const resolved = await withIds(ledger, tenant, parameters);
  return print(
    answerPages(name, resolved, (asked) => ledger.ask(tenant, name, asked)),
    LAYOUTS[name],
    format,
  );
}

/** People may give names and emails, where the questions take ids. */
export async function withIds(
  ledger: Ledger,
  tenant: string,
  parameters: Parameters,
): Promise<Parameters> {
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
    const ids = listed(
      others.map((other) => quoted(other.id)),
      'and',
    );
    console.error(
      printable(
        `Warning: ${quoted(text)} was taken as an id, but is also a name or email of ${ids}.`,
      ),
    );
  }
  return resolved;
}

/** Every page of an answer, one at a time. */
export function answerPages<Name extends QuestionName>(
  name: Name,
  parameters: Parameters,
  ask: (parameters: Parameters) => Promise<Answer<Name>>,
): AsyncGenerator<Answer<Name>> {
  return pages({ ...parameters, limit: parameters.limit ?? largestLimitOf(name) }, ask);
}

export async function* pages<Page>(
  first: Parameters,
  ask: (parameters: Parameters) => Promise<Page>,
): AsyncGenerator<Page> {
  for (let asked = first; ;) {
    const page = await ask(asked);
    yield page;
    const { next } = page as { next?: string | null };
    if (!next) return;
    asked = { ...asked, after: next };
  }
}
