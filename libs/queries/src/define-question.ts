import type { Static, TSchema } from '@sinclair/typebox';
import type { EventCatalog } from '@whocould/events';
import type { Store } from '@whocould/storage';
import type { Overview } from './overview/overview';
import type { ParameterName } from './parameters/parameters';
import type { Query } from './parameters/query';
import type { QuestionSpec } from './parameters/question-spec';
import type { Reader } from './snapshot/reader';
import type { Reading } from './snapshot/reading';

/** What a question's handler may use. */
export interface QuestionContext extends Pick<Store, 'log' | 'quarantine' | 'trail' | 'imports'> {
  readonly reader: Reader;
  readonly catalog: EventCatalog;
  readonly overview: Overview;
}

type Handler<Required extends ParameterName, Response> = (
  context: QuestionContext,
  tenant: string,
  query: Query<Required>,
) => Promise<Response>;

export interface Question<
  Required extends ParameterName,
  Schema extends TSchema,
> extends QuestionSpec<Required> {
  readonly response: Schema;
  readonly answer: Handler<NoInfer<Required>, Static<Schema>>;
}

/** Holds the handler to the question's required parameters and to its response. */
export function defineQuestion<Schema extends TSchema, Required extends ParameterName = never>(
  question: Question<Required, Schema>,
): Question<Required, Schema> {
  return question;
}

/** Runs a handler on a snapshot of the views, at the position that the query asks for. */
export function inSnapshot<Required extends ParameterName, Response>(
  answer: (
    reading: Reading,
    query: Query<Required>,
    context: QuestionContext,
  ) => Response | Promise<Response>,
): Handler<Required, Response> {
  return (context, tenant, query) =>
    context.reader.read(tenant, query.knowledge, async (reading) =>
      answer(reading, query, context),
    );
}
