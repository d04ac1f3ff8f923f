import {
  type Answer,
  MAX_PAGE,
  type ParameterName,
  type QuestionName,
  QUESTIONS,
} from '@whocould/queries';
import type { Ledger } from './ledgers/ledger';
import { type Format, print } from './output/print';
import { type LaidOut, LAYOUTS } from './output/question-layouts';

export type Parameters = Partial<Record<ParameterName, string>>;

/** Returns the last page. */
export async function askAndPrint<Name extends LaidOut>(
  ledger: Ledger,
  tenant: string,
  name: Name,
  parameters: Parameters,
  format?: Format,
): Promise<Answer<Name>> {
  await ledger.catchUp(tenant);
  const resolved = await withIds(ledger, tenant, parameters);
  return print(
    answerPages(name, resolved, (asked) => ledger.ask(tenant, name, asked)),
    LAYOUTS[name],
    format,
  );
}

/** People may give names and emails, where the questions take ids. */
async function withIds(
  ledger: Ledger,
  tenant: string,
  parameters: Parameters,
): Promise<Parameters> {
  const resolved = { ...parameters };
  for (const kind of ['user', 'space'] as const) {
    const { [kind]: text, minPosition } = parameters;
    if (text)
      resolved[kind] = (await ledger.ask(tenant, 'resolve', { kind, text, minPosition })).id;
  }
  return resolved;
}

/** Every page of an answer, one at a time. */
export async function* answerPages<Name extends QuestionName>(
  name: Name,
  parameters: Parameters,
  ask: (parameters: Parameters) => Promise<Answer<Name>>,
): AsyncGenerator<Answer<Name>> {
  const isPaged = QUESTIONS[name].optional.includes('limit');
  let asked = isPaged ? { ...parameters, limit: parameters.limit ?? String(MAX_PAGE) } : parameters;
  while (true) {
    const page = await ask(asked);
    yield page;
    const { next } = page as { next?: string | null };
    if (!next) return;
    asked = { ...asked, after: next };
  }
}
