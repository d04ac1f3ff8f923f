import {
  invalidParameterError,
  MIN_TIME,
  didYouMean,
  FOREVER,
  findIdError,
  instantPeriod,
  findSimilarNames,
  type Period,
  type Position,
  type RecordedTime,
  findTextError,
  type ValidTime,
} from '@whocould/domain';
import {
  decodePageToken,
  encodePageToken,
  invalidPageTokenError,
  listingIdentity,
} from './page-token';
import { DEFAULT_PAGE_LIMIT, MAX_PAGE_LIMIT, type ParameterName, PARAMETERS } from './parameters';
import type { QuestionSpec } from './question-spec';
import { assertZone, isDate, parseTime } from './parse-time';

export type RawParameters = Readonly<Record<string, unknown>>;
type ParameterValues = Partial<Record<ParameterName, string>>;

const MAX_VALUE_LENGTH = 1024;

/** Which log position an answer must reflect. With nothing set, it is the latest. */
export interface Consistency {
  readonly atPosition?: Position;
  readonly knownAt?: RecordedTime;
  readonly minPosition?: Position;
}

/** A question's parameters after validation, with their times parsed. */
export interface ParsedQuery<Required extends ParameterName = never> {
  readonly params: ParameterValues & Record<Required, string>;
  readonly at: ValidTime;
  /** Set where any of `from`, `to` and `on` is given. A missing end is open. */
  readonly period: Period | undefined;
  readonly consistency: Consistency;
  readonly limit: number;
  /** The sort key of the last item on the previous page. */
  readonly lastKey: readonly number[] | undefined;
  readonly nextAfter: (position: Position, lastKey: readonly number[]) => string;
}

/** Validates and parses raw parameters. `name` goes into page tokens, to tie them to this question. */
export function parseQuery<Required extends ParameterName>(
  tenant: string,
  name: string,
  spec: QuestionSpec<Required>,
  raw: RawParameters,
  now: RecordedTime,
): ParsedQuery<Required> {
  const params = validateParameters(spec, raw);
  const period = parsePeriod(spec, params);
  const consistency = parseConsistency(params, now);
  const requestedAt = params.at === undefined ? undefined : parseTime('at', params.at, params.tz);
  const identity = (): string => listingIdentity(tenant, name, params, period);
  const isPage = params.after !== undefined && !spec.hasOwnCursor;
  const token = isPage ? decodePageToken(identity(), params.after ?? '') : undefined;
  const { atPosition = token?.position, minPosition } = consistency;
  if (token && (token.at !== (requestedAt ?? token.at) || token.position !== atPosition))
    throw invalidPageTokenError();

  const at = requestedAt ?? token?.at ?? (now as number);
  return {
    params: params as ParsedQuery<Required>['params'],
    at,
    period,
    consistency: token ? { atPosition, minPosition } : consistency,
    limit: parseLimit(params.limit),
    lastKey: token?.lastKey,
    nextAfter: (position, lastKey) => encodePageToken(identity(), { position, at, lastKey }),
  };
}

/** The period asked about or, if there is none, a period that covers only the instant. */
export function periodOf({ at, period }: Pick<ParsedQuery, 'at' | 'period'>): Period {
  return period ?? instantPeriod(at);
}

export function parseLimit(text: string | undefined): number {
  return parseWholeNumber('limit', text, 1, MAX_PAGE_LIMIT) ?? DEFAULT_PAGE_LIMIT;
}

export function parseSwitch(params: ParameterValues, name: ParameterName): boolean {
  const text = params[name] ?? 'false';
  if (text !== 'true' && text !== 'false')
    throw invalidParameterError(name, 'must be true or false');
  return text === 'true';
}

export function validateParameters(
  spec: Omit<QuestionSpec, 'summary'>,
  raw: RawParameters,
): ParameterValues {
  const texts: ParameterValues = {};
  for (const key in raw) {
    const name = key as ParameterName;
    const value = raw[key];
    if (value === undefined) continue;
    if (!spec.required.includes(name) && !spec.optional.includes(name)) {
      const known = [...spec.required, ...spec.optional];
      const hint =
        didYouMean(findSimilarNames(key, known).slice(0, 1)) ||
        ` It takes ${known.join(', ') || 'none'}.`;
      throw invalidParameterError(key.slice(0, 80), `is not a parameter of this question.${hint}`);
    }
    const fault = findValueError(name, value);
    if (fault) throw invalidParameterError(name, fault);
    texts[name] = value as string;
  }
  const missingName = spec.required.find((name) => texts[name] === undefined);
  if (missingName) throw invalidParameterError(missingName, 'is required');
  if (texts.tz !== undefined) assertZone(texts.tz);
  return texts;
}

function findValueError(name: ParameterName, value: unknown): string | undefined {
  if (Array.isArray(value)) return 'is given more than once';
  if (typeof value !== 'string' || value === '' || PARAMETERS[name].value === 'id')
    return findIdError(value);
  return value.length > MAX_VALUE_LENGTH
    ? `is longer than ${MAX_VALUE_LENGTH} characters`
    : findTextError(value);
}

function parsePeriod(spec: QuestionSpec, params: ParameterValues): Period | undefined {
  const { on, tz, at, from = on, to = on } = params;
  if (on !== undefined && (params.from ?? params.to) !== undefined) {
    throw invalidParameterError('on', 'cannot be given together with from or to');
  }
  if (on !== undefined && !isDate(on))
    throw invalidParameterError('on', 'must be a date such as 2026-03-01');
  if (from === undefined && to === undefined && spec.period !== 'two-instants') return undefined;
  if (at !== undefined) throw invalidParameterError('at', 'cannot be given together with a period');
  if (spec.period && (from === undefined || to === undefined)) {
    throw invalidParameterError(
      from === undefined ? 'from' : 'to',
      'is required: give both from and to, or on',
    );
  }
  const period = {
    from: from === undefined ? MIN_TIME : parseTime(on ? 'on' : 'from', from, tz),
    to: to === undefined ? FOREVER : Math.min(FOREVER, parseTime(on ? 'on' : 'to', to, tz, true)),
  };
  const mayBeEmpty = spec.period === 'two-instants';
  if (period.to < period.from || (period.to === period.from && !mayBeEmpty)) {
    throw invalidParameterError('to', 'must be later than from');
  }
  return period;
}

export function parseConsistency(params: ParameterValues, now: RecordedTime): Consistency {
  const atPosition = parseWholeNumber('atPosition', params.atPosition, 0);
  const minPosition = parseWholeNumber('minPosition', params.minPosition, 0);
  if (params.knownAt === undefined) return { atPosition, minPosition };
  if (atPosition !== undefined)
    throw invalidParameterError('knownAt', 'cannot be given together with atPosition');
  const knownAt = parseTime('knownAt', params.knownAt, params.tz) as number;
  if (knownAt > now)
    throw invalidParameterError('knownAt', 'lies in the future, so its answer could still change');
  return { knownAt, minPosition };
}

export function parseWholeNumber(
  field: string,
  text: string | undefined,
  min: number,
  max = Number.MAX_SAFE_INTEGER,
): number | undefined {
  if (text === undefined) return undefined;
  const value = /^\d+$/.test(text) ? Number(text) : NaN;
  if (value >= min && value <= max) return value;
  const range = max === Number.MAX_SAFE_INTEGER ? `of ${min} or more` : `from ${min} to ${max}`;
  throw invalidParameterError(field, `must be a whole number ${range}`);
}
