import {
  invalidParameterError,
  isJsonObject,
  type JsonObject,
  LedgerError,
} from '@whocould/domain';
import type { RawParameters } from '@whocould/queries';

export type SearchTarget = 'subject' | 'resource' | 'action';

const MAX_PAGE = 10_000;

/** A request in the ledger's terms. */
export interface AuthzenQuestion {
  readonly parameters: RawParameters;
  /** `space`, or the type that the space must have. */
  readonly resourceType: string;
}

/** `context.time` is not read: clients put the time of their own request there, whatever they ask about. */
export function toQuestion(request: JsonObject, target?: SearchTarget): AuthzenQuestion {
  const entityOf = (
    field: 'subject' | 'resource',
  ): { type: string; id?: string; properties: unknown } => {
    const { type, id, properties } = requireObject(field, request[field]);
    return {
      type: requireString(`${field}.type`, type),
      id: field === target ? undefined : requireString(`${field}.id`, id),
      properties,
    };
  };
  const subject = entityOf('subject');
  const { type, id: space, properties } = entityOf('resource');
  const action =
    target === 'action'
      ? undefined
      : requireString('action.name', requireObject('action', request.action).name);
  const { at, tz, atPosition, knownAt, minPosition } = requireObject(
    'context',
    request.context ?? {},
  );
  if (subject.type !== 'user')
    throw new LedgerError('unknown-item', 'The ledger has one type of subject: user.');
  const parameters = {
    user: subject.id,
    space,
    action,
    resource: isJsonObject(properties) ? properties.resource : undefined,
    at,
    tz,
    knownAt,
    atPosition: numberToString(atPosition),
    minPosition: numberToString(minPosition),
  };
  return { parameters, resourceType: type };
}

/** A limit is an upper bound that the server may lower, and 0 sets none. */
export function toPageParameters(request: JsonObject): RawParameters {
  const { token, limit } = requireObject('page', request.page ?? {});
  const size = typeof limit === 'number' ? Math.min(limit, MAX_PAGE) || undefined : limit;
  return { after: token === '' ? undefined : token, limit: numberToString(size) };
}

/** An entity that neither an evaluation nor the defaults give makes the whole batch invalid. */
export function assertComplete(request: JsonObject, index: number): void {
  const missing = ['subject', 'action', 'resource'].find((field) => request[field] === undefined);
  if (missing)
    throw invalidParameterError(
      `evaluations[${index}].${missing}`,
      'is required, since there is no default',
    );
}

export function requireObject(field: string, value: unknown): JsonObject {
  if (isJsonObject(value)) return value;
  throw invalidParameterError(field, 'must be an object');
}

function requireString(field: string, value: unknown): string {
  if (typeof value === 'string') return value;
  throw invalidParameterError(field, 'must be a string');
}

function numberToString(value: unknown): unknown {
  return typeof value === 'number' ? String(value) : value;
}
