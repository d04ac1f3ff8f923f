import type { Static, TSchema } from '@sinclair/typebox';
import type { EventCatalog } from '@whocould/events';
import type { Store } from '@whocould/storage';
import type { TenantOverview } from './overview/tenant-overview';
import type { ParameterName } from './parameters/parameters';
import type { ParsedQuery } from './parameters/query';
import type { QuestionSpec } from './parameters/question-spec';
import type { SnapshotService } from './snapshot/snapshot.service';
import type { ReadSnapshot } from './snapshot/read-snapshot';

/** What a question's handler may use. */
export interface QuestionContext extends Pick<
  Store,
  'log' | 'quarantine' | 'trail' | 'imports' | 'webhooks' | 'erasures'
> {
  readonly snapshotService: SnapshotService;
  readonly catalog: EventCatalog;
  readonly overview: TenantOverview;
}

type QuestionHandler<Required extends ParameterName, Response> = (
  context: QuestionContext,
  tenant: string,
  query: ParsedQuery<Required>,
) => Promise<Response>;

export interface QuestionDefinition<
  Required extends ParameterName,
  Schema extends TSchema,
> extends QuestionSpec<Required> {
  readonly response: Schema;
  readonly answer: QuestionHandler<NoInfer<Required>, Static<Schema>>;
}

/** Type-checks a question's handler against its required parameters and its response schema. */
export function defineQuestion<Schema extends TSchema, Required extends ParameterName = never>(
  question: QuestionDefinition<Required, Schema>,
): QuestionDefinition<Required, Schema> {
  return question;
}

/** Runs a handler on a snapshot of the views, at the position that the query asks for. */
export function withSnapshot<Required extends ParameterName, Response>(
  answer: (
    snapshot: ReadSnapshot,
    query: ParsedQuery<Required>,
    context: QuestionContext,
  ) => Response | Promise<Response>,
): QuestionHandler<Required, Response> {
  return (context, tenant, query) =>
    context.snapshotService.read(tenant, query.consistency, async (snapshot) =>
      answer(snapshot, query, context),
    );
}

/** Like `withSnapshot`, for a question that is asked so often that opening a snapshot for each would dominate. */
export function withSharedSnapshot<Required extends ParameterName, Response>(
  answer: (snapshot: ReadSnapshot, query: ParsedQuery<Required>) => Promise<Response>,
): QuestionHandler<Required, Response> {
  return ({ snapshotService }, tenant, query) =>
    snapshotService.readShared(tenant, query.consistency, (snapshot) => answer(snapshot, query));
}
