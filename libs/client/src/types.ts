import type { components } from './schema';

/** The named schemas of the OpenAPI document, and the tables of its routes. */
export type Schemas = components['schemas'];

export type QuestionName = keyof Schemas['Questions'];
export type QuestionParameters<Name extends QuestionName> =
  Schemas['Questions'][Name]['parameters'];
export type Answer<Name extends QuestionName> = Schemas['Questions'][Name]['answer'];

/** The questions whose answers come in pages. */
export type PagedQuestionName = {
  [Name in QuestionName]: 'items' | 'next' extends keyof Answer<Name> ? Name : never;
}[QuestionName];
export type Item<Name extends PagedQuestionName> =
  Answer<Name> extends { items: (infer Each)[] } ? Each : never;

export type PackName = keyof Schemas['Packs'];
export type PackParameters<Name extends PackName> = Schemas['Packs'][Name]['parameters'];

export type ReportName = keyof Schemas['Reports'];
/** A report may cover several spaces. */
export type ReportParameters<Name extends ReportName> = Omit<
  Schemas['Reports'][Name]['parameters'],
  'space'
> & { space?: string | readonly string[] };

/** The parameters of any other route, by its OpenAPI operation id. */
export type OperationParameters<Id extends keyof Schemas['Operations']> =
  Schemas['Operations'][Id]['parameters'];

export type Change = Item<'changes'>;
export type LedgerEvent = Schemas['Event'];
export type Problem = Schemas['Problem'];
