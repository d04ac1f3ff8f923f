import { Injectable } from '@nestjs/common';
import {
  badParameter,
  counted,
  hasCode,
  isJson,
  type Json,
  LedgerError,
  listed,
} from '@whocould/domain';
import {
  type Caveat,
  MAX_CHECKS,
  Questions,
  type RawParameters,
  type RecordFields,
  type ResourceFields,
} from '@whocould/queries';

export interface Evaluation {
  readonly decision: boolean;
  readonly context: object;
}

export interface Found {
  readonly page: { next_token: string; count: number };
  readonly context: object;
  readonly results: object[];
}

export type Sought = 'subject' | 'resource' | 'action';

const TYPES = { subject: 'user', resource: 'space' } as const;
const STOP_AT: Record<string, boolean | null> = {
  execute_all: null,
  deny_on_first_deny: false,
  permit_on_first_permit: true,
};

/** AuthZEN 1.0 in the ledger's terms: a subject is a user, and a resource is a space. */
@Injectable()
export class Authzen {
  constructor(private readonly questions: Questions) {}

  evaluate(tenant: string, body: unknown, pinned?: number): Promise<Evaluation> {
    return this.decide(tenant, objectAt('body', body), pinned).catch((error: unknown) => ({
      decision: false,
      context: absenceOf(error),
    }));
  }

  async evaluateAll(
    tenant: string,
    body: unknown,
  ): Promise<{ evaluations: Evaluation[] } | Evaluation> {
    const { evaluations: items = [], options = {}, ...defaults } = objectAt('body', body);
    const { evaluations_semantic: semantic = 'execute_all' } = objectAt('options', options);
    const stopAt = Object.entries(STOP_AT).find(([name]) => name === semantic)?.[1];
    if (stopAt === undefined)
      throw badParameter(
        'options.evaluations_semantic',
        `must be ${listed(Object.keys(STOP_AT), 'or')}`,
      );
    if (!Array.isArray(items) || items.length > MAX_CHECKS)
      throw badParameter('evaluations', `must be a list of up to ${counted(MAX_CHECKS, 'item')}`);
    if (items.length === 0) return this.evaluate(tenant, defaults);

    const { position } = await this.questions.ask(tenant, 'actions', { limit: '1' });
    const evaluations: Evaluation[] = [];
    for (const item of items as unknown[]) {
      const evaluation = await this.evaluate(
        tenant,
        isJson(item) ? { ...defaults, ...item } : {},
        position,
      ).catch((error: unknown) => {
        if (!hasCode(error, 'invalid-request', 'ambiguous-name')) throw error;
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

  /** Only what is allowed is a result. What is unknown is named in the context. */
  async search(tenant: string, sought: Sought, body: unknown): Promise<Found> {
    const request = objectAt('body', body);
    const { token, limit } = objectAt('page', request.page ?? {});
    const page = { after: token === '' ? undefined : token, limit: asText(limit) };
    try {
      const { allow, unknown, next, context } = await this.find(
        tenant,
        sought,
        parametersOf(request, sought),
        page,
      );
      const results = allow.map((id) =>
        sought === 'action' ? { name: id } : { type: TYPES[sought], id },
      );
      return {
        page: { next_token: next ?? '', count: results.length },
        context: { ...context, unknown },
        results,
      };
    } catch (error) {
      return { page: { next_token: '', count: 0 }, context: absenceOf(error), results: [] };
    }
  }

  private async decide(tenant: string, request: Json, pinned?: number): Promise<Evaluation> {
    const parameters = parametersOf(request);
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
      context: { reason: decision, missing, ...contextOf(answer) },
    };
  }

  private async find(
    tenant: string,
    sought: Sought,
    parameters: RawParameters,
    page: RawParameters,
  ): Promise<{ allow: string[]; unknown: string[]; next: string | null; context: object }> {
    if (sought === 'action') {
      // A policy has few actions, so they come as one page, which the standard allows.
      const what = await this.questions.ask(tenant, 'what', parameters);
      return { allow: what.allow, unknown: what.unknown, next: null, context: contextOf(what) };
    }
    const answer = await this.questions.ask(tenant, sought === 'subject' ? 'who' : 'where', {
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
      context: contextOf(answer),
    };
  }
}

/** With all that could make a "no" mean less than it seems to. */
function contextOf(
  answer: { at?: string; position: number; caveats: Caveat[] } & RecordFields & ResourceFields,
): object {
  const { at, position, beforeRecord, beforeBaseline, resourceOnRecord, caveats } = answer;
  return { at, position, beforeRecord, beforeBaseline, resourceOnRecord, caveats };
}

function parametersOf(request: Json, sought?: Sought): RawParameters {
  const idOf = (field: keyof typeof TYPES): string | undefined => {
    const entity = objectAt(field, request[field]);
    const [type, id] = [
      textAt(`${field}.type`, entity.type),
      field === sought ? undefined : textAt(`${field}.id`, entity.id),
    ];
    if (type !== TYPES[field])
      throw new LedgerError(
        'unknown-item',
        `The ledger has one type of ${field}: ${TYPES[field]}.`,
      );
    return id;
  };
  const action =
    sought === 'action'
      ? undefined
      : textAt('action.name', objectAt('action', request.action).name);
  const {
    time,
    at = time,
    tz,
    atPosition,
    knownAt,
    minPosition,
  } = objectAt('context', request.context ?? {});
  const { properties } = objectAt('resource', request.resource);
  const resource = isJson(properties) ? properties.resource : undefined;
  return {
    user: idOf('subject'),
    space: idOf('resource'),
    action,
    resource,
    at,
    tz,
    knownAt,
    atPosition: asText(atPosition),
    minPosition: asText(minPosition),
  };
}

/** The standard has no error for a name that is not known, so the context says that it is no true denial. */
function absenceOf(error: unknown): object {
  if (!hasCode(error, 'unknown-user', 'unknown-space', 'unknown-action', 'unknown-item'))
    throw error;
  return { reason: error.code, error: { status: 404, message: error.message } };
}

function asText(value: unknown): unknown {
  return typeof value === 'number' ? String(value) : value;
}

function objectAt(field: string, value: unknown): Json {
  if (isJson(value)) return value;
  throw badParameter(field, 'must be an object');
}

function textAt(field: string, value: unknown): string {
  if (typeof value === 'string') return value;
  throw badParameter(field, 'must be a string');
}
