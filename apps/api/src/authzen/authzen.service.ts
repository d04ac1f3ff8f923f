import { setImmediate } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import {
  invalidParameterError,
  formatCount,
  hasErrorCode,
  isJsonObject,
  type JsonObject,
  LedgerError,
  formatList,
  quote,
} from '@whocould/domain';
import {
  type Caveat,
  loadSpaceTypes,
  MAX_CHECKS,
  QuestionsService,
  type RawParameters,
  type RecordFields,
  type ResourceFields,
  SnapshotService,
} from '@whocould/queries';
import {
  assertComplete,
  type AuthzenQuestion,
  requireObject,
  type SearchTarget,
  toPageParameters,
  toQuestion,
} from './authzen-request';

export interface AuthzenEvaluation {
  readonly decision: boolean;
  readonly context: object;
}

export interface AuthzenSearchResponse {
  readonly page: { next_token: string; count: number };
  readonly context: object;
  readonly results: object[];
}

/** The resource type that fits every space. */
const ANY_SPACE = 'space';
const EVALUATIONS_PER_YIELD = 20;
const STOP_DECISION_BY_SEMANTIC: Record<string, boolean | null> = {
  execute_all: null,
  deny_on_first_deny: false,
  permit_on_first_permit: true,
};

/** AuthZEN 1.0 in the ledger's terms: a subject is a user, and a resource is a space, or a space of a type. */
@Injectable()
export class AuthzenService {
  constructor(
    private readonly questions: QuestionsService,
    private readonly snapshots: SnapshotService,
  ) {}

  evaluate(tenant: string, body: unknown, pinned?: number): Promise<AuthzenEvaluation> {
    return this.decide(tenant, requireObject('body', body), pinned).catch((error: unknown) => ({
      decision: false,
      context: toNotFoundContext(error),
    }));
  }

  async evaluateAll(
    tenant: string,
    body: unknown,
  ): Promise<{ evaluations: AuthzenEvaluation[] } | AuthzenEvaluation> {
    const { evaluations: items = [], options = {}, ...defaults } = requireObject('body', body);
    const { evaluations_semantic: semantic = 'execute_all' } = requireObject('options', options);
    const stopAt = Object.entries(STOP_DECISION_BY_SEMANTIC).find(
      ([name]) => name === semantic,
    )?.[1];
    if (stopAt === undefined)
      throw invalidParameterError(
        'options.evaluations_semantic',
        `must be ${formatList(Object.keys(STOP_DECISION_BY_SEMANTIC), 'or')}`,
      );
    if (!Array.isArray(items) || items.length > MAX_CHECKS)
      throw invalidParameterError(
        'evaluations',
        `must be a list of up to ${formatCount(MAX_CHECKS, 'item')}`,
      );
    if (items.length === 0) return this.evaluate(tenant, defaults);

    const requests = (items as unknown[]).map((item) =>
      isJsonObject(item) ? { ...defaults, ...item } : undefined,
    );
    for (const [index, request] of requests.entries()) if (request) assertComplete(request, index);

    const { position } = await this.questions.ask(tenant, 'actions', { limit: '1' });
    const evaluations: AuthzenEvaluation[] = [];
    for (const request of requests) {
      const evaluation = await this.evaluate(tenant, request, position).catch((error: unknown) => {
        if (!hasErrorCode(error, 'invalid-request', 'ambiguous-name')) throw error;
        return {
          decision: false,
          context: { reason: error.code, error: { status: 400, message: error.message } },
        };
      });
      evaluations.push(evaluation);
      if (evaluation.decision === stopAt) break;
      if (evaluations.length % EVALUATIONS_PER_YIELD === 0) await setImmediate();
    }
    return { evaluations };
  }

  /** The results hold only allowed items. Items whose decision is unknown are listed in the context. */
  async search(
    tenant: string,
    target: SearchTarget,
    body: unknown,
  ): Promise<AuthzenSearchResponse> {
    const request = requireObject('body', body);
    const page = toPageParameters(request);
    try {
      const question = toQuestion(request, target);
      const { allow, unknown, next, context } = await this.find(tenant, target, question, page);
      const type = target === 'subject' ? 'user' : question.resourceType;
      const results = allow.map((id) => (target === 'action' ? { name: id } : { type, id }));
      return {
        page: { next_token: next ?? '', count: results.length },
        context: { ...context, unknown },
        results,
      };
    } catch (error) {
      return { page: { next_token: '', count: 0 }, context: toNotFoundContext(error), results: [] };
    }
  }

  private async decide(
    tenant: string,
    request: JsonObject,
    pinned?: number,
  ): Promise<AuthzenEvaluation> {
    const question = toQuestion(request);
    const { parameters } = question;
    const isPinned =
      pinned === undefined ||
      (parameters.atPosition ?? parameters.knownAt ?? parameters.minPosition) !== undefined;
    const answer = await this.questions.ask(
      tenant,
      'check',
      isPinned ? parameters : { ...parameters, atPosition: String(pinned) },
    );
    await this.assertResourceType(tenant, question, answer);
    const { decision, missing } = answer;
    return {
      decision: decision === 'allow',
      context: { reason: decision, missing, ...toAuthzenContext(answer) },
    };
  }

  private async find(
    tenant: string,
    target: SearchTarget,
    question: AuthzenQuestion,
    page: RawParameters,
  ): Promise<{ allow: string[]; unknown: string[]; next: string | null; context: object }> {
    const { parameters, resourceType } = question;
    if (target === 'action') {
      // A policy has few actions, so they come as one page, which the standard allows.
      const what = await this.questions.ask(tenant, 'what', parameters);
      await this.assertResourceType(tenant, question, what);
      return {
        allow: what.allow,
        unknown: what.unknown,
        next: null,
        context: toAuthzenContext(what),
      };
    }
    const answer = await this.questions.ask(tenant, target === 'subject' ? 'who' : 'where', {
      ...parameters,
      ...page,
    });
    let items = answer.items.map((item) => ({
      id: 'user' in item ? item.user : item.space,
      decision: item.decision,
    }));
    if ('space' in answer) await this.assertResourceType(tenant, question, answer);
    else {
      const others = await this.findOtherTypes(
        tenant,
        resourceType,
        items.map(({ id }) => id),
        answer,
      );
      items = items.filter(({ id }) => !others.has(id));
    }
    const idsWith = (wanted: string): string[] =>
      items.filter(({ decision }) => decision === wanted).map(({ id }) => id);
    return {
      allow: idsWith('allow'),
      unknown: idsWith('unknown'),
      next: answer.next,
      context: toAuthzenContext(answer),
    };
  }

  private async assertResourceType(
    tenant: string,
    { resourceType }: AuthzenQuestion,
    answer: { space: string; at?: string; position: number },
  ): Promise<void> {
    const actual = (await this.findOtherTypes(tenant, resourceType, [answer.space], answer)).get(
      answer.space,
    );
    if (actual === undefined) return;
    throw new LedgerError(
      'unknown-item',
      `${quote(answer.space)} has the type ${quote(actual)}, not ${quote(resourceType)}.`,
    );
  }

  /** Those of the spaces that are on record with another type, as of an answer. Throws for a type that no policy has. */
  private async findOtherTypes(
    tenant: string,
    type: string,
    spaces: readonly string[],
    { at = '', position }: { at?: string; position: number },
  ): Promise<Map<string, string>> {
    if (type === ANY_SPACE) return new Map();
    return this.snapshots.read(tenant, { atPosition: position }, async (snapshot) => {
      if (!snapshot.policies.some((policy) => policy.spaceType(type))) {
        const message = `The type of a resource must be "${ANY_SPACE}", or one of the policy's space types.`;
        throw new LedgerError('unknown-item', message);
      }
      const types = await loadSpaceTypes(snapshot, spaces, Date.parse(at));
      return new Map(
        [...types].filter((entry): entry is [string, string] => (entry[1] ?? type) !== type),
      );
    });
  }
}

/** The response context, with every caveat that could make a denial unreliable. */
function toAuthzenContext(
  answer: { at?: string; position: number; caveats: Caveat[] } & RecordFields & ResourceFields,
): object {
  const { at, position, beforeRecord, beforeBaseline, resourceOnRecord, caveats } = answer;
  return { at, position, beforeRecord, beforeBaseline, resourceOnRecord, caveats };
}

/** AuthZEN has no error for an unknown name, so the context explains that this is not a real denial. */
function toNotFoundContext(error: unknown): object {
  if (!hasErrorCode(error, 'unknown-user', 'unknown-space', 'unknown-action', 'unknown-item'))
    throw error;
  return { reason: error.code, error: { status: 404, message: error.message } };
}
