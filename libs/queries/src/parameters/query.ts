import {
  badParameter,
  BEGINNING,
  didYouMean,
  FOREVER,
  idFault,
  instant,
  nearMatches,
  type Period,
  type Position,
  type RecordedTime,
  textFault,
  type ValidTime,
} from '@whocould/domain';
import { decodePageToken, encodePageToken, foreignToken, listingIdentity } from './page-token';
import { DEFAULT_PAGE, MAX_PAGE, type ParameterName, PARAMETERS } from './parameters';
import type { QuestionSpec } from './question-spec';
import { assertZone, isDate, parseTime } from './times';

export type RawParameters = Readonly<Record<string, unknown>>;
type Texts = Partial<Record<ParameterName, string>>;

const MAX_VALUE_LENGTH = 1024;

/** Which state of the ledger's knowledge is to answer. With nothing set, the latest. */
export interface Knowledge {
  readonly atPosition?: Position;
  readonly knownAt?: RecordedTime;
  readonly minPosition?: Position;
}

/** A question whose parameters have been checked and whose times have been settled. */
export interface Query<Required extends ParameterName = never> {
  readonly given: Texts & Record<Required, string>;
  readonly at: ValidTime;
  /** Set where any of `from`, `to` and `on` is given. A missing end is open. */
  readonly period: Period | undefined;
  readonly knowledge: Knowledge;
  readonly limit: number;
  /** Where the previous page stopped. */
  readonly place: readonly number[] | undefined;
  readonly nextAfter: (position: Position, place: readonly number[]) => string;
}

/** `name` ties page tokens to what was asked. */
export function parseBySpec<Required extends ParameterName>(
  tenant: string,
  name: string,
  spec: QuestionSpec<Required>,
  raw: RawParameters,
  now: RecordedTime,
): Query<Required> {
  const given = checkedTexts(spec, raw);
  const period = parsePeriod(spec, given);
  const knowledge = parseKnowledge(given, now);
  const asked = given.at === undefined ? undefined : parseTime('at', given.at, given.tz);
  const identity = (): string => listingIdentity(tenant, name, given, period);
  const isPage = given.after !== undefined && !spec.hasOwnCursor;
  const token = isPage ? decodePageToken(identity(), given.after ?? '') : undefined;
  const { atPosition = token?.position, minPosition } = knowledge;
  if (token && (token.at !== (asked ?? token.at) || token.position !== atPosition))
    throw foreignToken();

  const at = asked ?? token?.at ?? (now as number);
  return {
    given: given as Query<Required>['given'],
    at,
    period,
    knowledge: token ? { atPosition, minPosition } : knowledge,
    limit: parseLimit(given.limit),
    place: token?.place,
    nextAfter: (position, place) => encodePageToken(identity(), { position, at, place }),
  };
}

/** The period asked about, or else the instant as one. */
export function periodOf({ at, period }: Pick<Query, 'at' | 'period'>): Period {
  return period ?? instant(at);
}

export function parseLimit(text: string | undefined): number {
  return wholeNumber('limit', text, 1, MAX_PAGE) ?? DEFAULT_PAGE;
}

export function isOn(given: Texts, name: ParameterName): boolean {
  const text = given[name] ?? 'false';
  if (text !== 'true' && text !== 'false') throw badParameter(name, 'must be true or false');
  return text === 'true';
}

export function checkedTexts(spec: Omit<QuestionSpec, 'summary'>, raw: RawParameters): Texts {
  const texts: Texts = {};
  for (const key in raw) {
    const [name, value] = [key as ParameterName, raw[key]];
    if (value === undefined) continue;
    if (!spec.required.includes(name) && !spec.optional.includes(name)) {
      const known = [...spec.required, ...spec.optional];
      const hint =
        didYouMean(nearMatches(key, known).slice(0, 1)) ||
        ` It takes ${known.join(', ') || 'none'}.`;
      throw badParameter(key.slice(0, 80), `is not a parameter of this question.${hint}`);
    }
    const fault = valueFault(name, value);
    if (fault) throw badParameter(name, fault);
    texts[name] = value as string;
  }
  const absent = spec.required.find((name) => texts[name] === undefined);
  if (absent) throw badParameter(absent, 'is required');
  if (texts.tz !== undefined) assertZone(texts.tz);
  return texts;
}

function valueFault(name: ParameterName, value: unknown): string | undefined {
  if (Array.isArray(value)) return 'is given more than once';
  if (typeof value !== 'string' || value === '' || PARAMETERS[name].value === 'id')
    return idFault(value);
  return value.length > MAX_VALUE_LENGTH
    ? `is longer than ${MAX_VALUE_LENGTH} characters`
    : textFault(value);
}

function parsePeriod(spec: QuestionSpec, given: Texts): Period | undefined {
  const { on, tz, at, from = on, to = on } = given;
  if (on !== undefined && (given.from ?? given.to) !== undefined) {
    throw badParameter('on', 'cannot be given together with from or to');
  }
  if (on !== undefined && !isDate(on))
    throw badParameter('on', 'must be a date such as 2026-03-01');
  if (from === undefined && to === undefined && spec.period !== 'two-instants') return undefined;
  if (at !== undefined) throw badParameter('at', 'cannot be given together with a period');
  if (spec.period && (from === undefined || to === undefined)) {
    throw badParameter(
      from === undefined ? 'from' : 'to',
      'is required: give both from and to, or on',
    );
  }
  const period = {
    from: from === undefined ? BEGINNING : parseTime(on ? 'on' : 'from', from, tz),
    to: to === undefined ? FOREVER : Math.min(FOREVER, parseTime(on ? 'on' : 'to', to, tz, true)),
  };
  const mayBeEmpty = spec.period === 'two-instants';
  if (period.to < period.from || (period.to === period.from && !mayBeEmpty)) {
    throw badParameter('to', 'must be later than from');
  }
  return period;
}

export function parseKnowledge(given: Texts, now: RecordedTime): Knowledge {
  const atPosition = wholeNumber('atPosition', given.atPosition, 0);
  const minPosition = wholeNumber('minPosition', given.minPosition, 0);
  if (given.knownAt === undefined) return { atPosition, minPosition };
  if (atPosition !== undefined)
    throw badParameter('knownAt', 'cannot be given together with atPosition');
  const knownAt = parseTime('knownAt', given.knownAt, given.tz) as number;
  if (knownAt > now)
    throw badParameter('knownAt', 'lies in the future, so its answer could still change');
  return { knownAt, minPosition };
}

export function wholeNumber(
  field: string,
  text: string | undefined,
  least: number,
  most = Number.MAX_SAFE_INTEGER,
): number | undefined {
  if (text === undefined) return undefined;
  const value = /^\d+$/.test(text) ? Number(text) : NaN;
  if (value >= least && value <= most) return value;
  const range =
    most === Number.MAX_SAFE_INTEGER ? `of ${least} or more` : `from ${least} to ${most}`;
  throw badParameter(field, `must be a whole number ${range}`);
}
