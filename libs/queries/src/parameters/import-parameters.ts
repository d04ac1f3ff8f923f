import { badParameter, type Position, type ValidTime } from '@whocould/domain';
import { checkedTexts, isOn, type RawParameters } from './query';
import type { QuestionSpec } from './question-spec';
import { parseTime } from './times';

export const IMPORT: QuestionSpec = {
  summary:
    'Store a file: events in JSON or NDJSON, a spreadsheet in CSV, TSV or xlsx, or an export',
  required: [],
  optional: [
    'dryRun',
    'skipInvalid',
    'tz',
    'dateOrder',
    'encoding',
    'sheet',
    'spaceType',
    'asOf',
    'list',
    'confirmRemovals',
    'exactIds',
    'file',
  ],
};

export const SNAPSHOT: QuestionSpec = {
  summary: "Reconcile with saved lists of Qlik's: REST pages, or qlik-cli's arrays",
  required: ['asOf'],
  optional: ['tz', 'dryRun', 'confirmRemovals'],
};

export const RETRACT: QuestionSpec = {
  summary: 'Take back an import or some events, and show who gains and loses what',
  required: ['reason'],
  optional: ['import', 'positions', 'dryRun', 'limit'],
};

export const ADOPT: QuestionSpec = {
  summary: 'Adopt a policy of your own, in JSON or YAML',
  required: [],
  optional: ['from', 'tz', 'dryRun', 'file'],
};

export interface ImportQuery {
  readonly list?: string;
  readonly file?: string;
  readonly exactIds: boolean;
  readonly tz?: string;
  readonly dateOrder?: 'dmy' | 'mdy' | 'ymd';
  readonly encoding?: string;
  readonly sheet?: string;
  readonly spaceType?: string;
  readonly asOf?: ValidTime;
  readonly dryRun: boolean;
  readonly skipInvalid: boolean;
  readonly confirmRemovals: boolean;
}

export function parseImportQuery(raw: RawParameters, spec = IMPORT): ImportQuery {
  const { tz, dateOrder, encoding, sheet, spaceType, asOf, list, file, ...switches } = checkedTexts(
    spec,
    raw,
  );
  if (
    dateOrder !== undefined &&
    dateOrder !== 'dmy' &&
    dateOrder !== 'mdy' &&
    dateOrder !== 'ymd'
  ) {
    throw badParameter('dateOrder', 'must be dmy, mdy or ymd');
  }
  return {
    list,
    file,
    exactIds: isOn(switches, 'exactIds'),
    tz,
    dateOrder,
    encoding,
    sheet,
    spaceType,
    asOf: asOf === undefined ? undefined : parseTime('asOf', asOf, tz),
    dryRun: isOn(switches, 'dryRun'),
    skipInvalid: isOn(switches, 'skipInvalid'),
    confirmRemovals: isOn(switches, 'confirmRemovals'),
  };
}

export function parseSnapshotQuery(raw: RawParameters): ImportQuery & { asOf: ValidTime } {
  const { asOf = 0, ...rest } = parseImportQuery(raw, SNAPSHOT);
  return { ...rest, asOf };
}

export function parseAdoptQuery(raw: RawParameters): {
  from?: ValidTime;
  dryRun: boolean;
  file?: string;
} {
  const given = checkedTexts(ADOPT, raw);
  return {
    from: given.from === undefined ? undefined : parseTime('from', given.from, given.tz),
    dryRun: isOn(given, 'dryRun'),
    file: given.file,
  };
}

export interface RetractQuery {
  readonly target:
    { readonly import: number | 'last' } | { readonly first: Position; readonly last: Position };
  readonly reason: string;
  readonly dryRun: boolean;
  readonly limit: string | undefined;
}

export function parseRetractQuery(raw: RawParameters): RetractQuery {
  const given = checkedTexts(RETRACT, raw);
  const { reason = '', limit } = given;
  if (reason.trim() === '') throw badParameter('reason', 'must not be blank');
  if ((given.import === undefined) === (given.positions === undefined)) {
    throw badParameter('import', 'or positions must be given, and not both');
  }
  return {
    target: targetIn(given.import, given.positions),
    reason,
    dryRun: isOn(given, 'dryRun'),
    limit,
  };
}

function targetIn(id: string | undefined, positions = ''): RetractQuery['target'] {
  if (id === 'last') return { import: id };
  if (id !== undefined) {
    if (/^\d{1,15}$/.test(id)) return { import: Number(id) };
    throw badParameter('import', 'must be an id that `imports` lists, or last');
  }
  const [, first, last = first] = /^(\d{1,15})(?:-(\d{1,15}))?$/.exec(positions) ?? [];
  if (Number(first) >= 1 && Number(last) >= Number(first))
    return { first: Number(first), last: Number(last) };
  throw badParameter('positions', 'must be one position or a range, such as 17 or 17-20');
}
