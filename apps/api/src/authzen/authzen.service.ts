import { Injectable } from '@nestjs/common';
import {
  invalidParameterError,
  formatCount,
  hasErrorCode,
  isJsonObject,
  type JsonObject,
  LedgerError,
  formatList,
} from '@whocould/domain';
import {
  type Caveat,
  MAX_CHECKS,
  QuestionsService,
  type RawParameters,
  type RecordFields,
  type ResourceFields,
} from '@whocould/queries';

export interface AuthzenEvaluation {
  readonly decision: boolean;
  readonly context: object;
}

export interface AuthzenSearchResponse {
  readonly page: { next_token: string; count: number };
  readonly context: object;
  readonly results: object[];
}

export type SearchTarget = 'subject' | 'resource' | 'action';

const ENTITY_TYPES = { subject: 'user', resource: 'space' } as const;
const STOP_DECISION_BY_SEMANTIC: Record<string, boolean | null> = {
  execute_all: null,
  deny_on_first_deny: false,
  permit_on_first_permit: true,
};

/** AuthZEN 1.0 in the ledger's terms: a subject is a user, and a resource is a space. */
@Injectable()
export class AuthzenService {
  constructor(private readonly questions: QuestionsService) {}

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

    const { position } = await this.questions.ask(tenant, 'actions', { limit: '1' });
    const evaluations: AuthzenEvaluation[] = [];
    for (const item of items as unknown[]) {
      const evaluation = await this.evaluate(
        tenant,
        isJsonObject(item) ? { ...defaults, ...item } : {},
        position,
      ).catch((error: unknown) => {
        if (!hasErrorCode(error, 'invalid-request', 'ambiguous-name')) throw error;
        return {
          decision: false,
          context: { reason: error.code, error: { status: 400, message: error.message } },
        };
      });
      evaluations.push(evaluation);
      if (evaluation.decision === stopAt) break;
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
    const { token, limit } = requireObject('page', request.page ?? {});
    const page = { after: token === '' ? undefined : token, limit: numberToString(limit) };
    try {
      const { allow, unknown, next, context } = await this.find(
        tenant,
        target,
        toQuestionParameters(request, target),
        page,
      );
      const results = allow.map((id) =>
        target === 'action' ? { name: id } : { type: ENTITY_TYPES[target], id },
      );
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
    const parameters = toQuestionParameters(request);
    const isPinned =
      pinned === undefined ||
      (parameters.atPosition ?? parameters.knownAt ?? parameters.minPosition) !== undefined;
    const answer = await this.questions.ask(
      tenant,
      'check',
      isPinned ? parameters : { ...parameters, atPosition: String(pinned) },
    );
    const { decision, missing } = answer;
    return {
      decision: decision === 'allow',
      context: { reason: decision, missing, ...toAuthzenContext(answer) },
    };
  }

  private async find(
    tenant: string,
    target: SearchTarget,
    parameters: RawParameters,
    page: RawParameters,
  ): Promise<{ allow: string[]; unknown: string[]; next: string | null; context: object }> {
    if (target === 'action') {
      // A policy has few actions, so they come as one page, which the standard allows.
      const what = await this.questions.ask(tenant, 'what', parameters);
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
    const idsWith = (wanted: string): string[] =>
      answer.items
        .filter(({ decision }) => decision === wanted)
        .map((item) => ('user' in item ? item.user : item.space));
    return {
      allow: idsWith('allow'),
      unknown: idsWith('unknown'),
      next: answer.next,
      context: toAuthzenContext(answer),
    };
  }
}

/** The response context, with every caveat that could make a denial unreliable. */
function toAuthzenContext(
  answer: { at?: string; position: number; caveats: Caveat[] } & RecordFields & ResourceFields,
): object {
  const { at, position, beforeRecord, beforeBaseline, resourceOnRecord, caveats } = answer;
  return { at, position, beforeRecord, beforeBaseline, resourceOnRecord, caveats };
}

function toQuestionParameters(request: JsonObject, target?: SearchTarget): RawParameters {
  const idOf = (field: keyof typeof ENTITY_TYPES): string | undefined => {
    const entity = requireObject(field, request[field]);
    const type = requireString(`${field}.type`, entity.type);
    const id = field === target ? undefined : requireString(`${field}.id`, entity.id);
    if (type !== ENTITY_TYPES[field])
      throw new LedgerError(
        'unknown-item',
        `The ledger has one type of ${field}: ${ENTITY_TYPES[field]}.`,
      );
    return id;
  };
  const action =
    target === 'action'
      ? undefined
      : requireString('action.name', requireObject('action', request.action).name);
  const {
    time,
    at = time,
    tz,
    atPosition,
    knownAt,
    minPosition,
  } = requireObject('context', request.context ?? {});
  const { properties } = requireObject('resource', request.resource);
  const resource = isJsonObject(properties) ? properties.resource : undefined;
  return {
    user: idOf('subject'),
    space: idOf('resource'),
    action,
    resource,
    at,
    tz,
    knownAt,
    atPosition: numberToString(atPosition),
    minPosition: numberToString(minPosition),
  };
}

/** AuthZEN has no error for an unknown name, so the context explains that this is not a real denial. */
function toNotFoundContext(error: unknown): object {
  if (!hasErrorCode(error, 'unknown-user', 'unknown-space', 'unknown-action', 'unknown-item'))
    throw error;
  return { reason: error.code, error: { status: 404, message: error.message } };
}

function numberToString(value: unknown): unknown {
  return typeof value === 'number' ? String(value) : value;
}

function requireObject(field: string, value: unknown): JsonObject {
  if (isJsonObject(value)) return value;
  throw invalidParameterError(field, 'must be an object');
}

function requireString(field: string, value: unknown): string {
  if (typeof value === 'string') return value;
  throw invalidParameterError(field, 'must be a string');
}
