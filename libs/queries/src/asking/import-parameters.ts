import { badParameter, type ValidTime } from '@whocould/domain';
import type { QuestionSpec } from './catalogue';
import { checkedTexts, isOn, type RawParameters } from './query';
import { parseTime } from './times';

export const IMPORT: QuestionSpec = {
  summary:
    'Store a file: events in JSON or NDJSON, a spreadsheet in CSV, TSV or xlsx, or an export',
  required: [],
  optional: ['dryRun', 'skipInvalid', 'tz', 'dateOrder', 'encoding', 'sheet', 'spaceType', 'asOf'],
};

export const SNAPSHOT: QuestionSpec = {
  summary: "Reconcile with saved lists of Qlik's: REST pages, or qlik-cli's arrays",
  required: ['asOf'],
  optional: ['tz', 'dryRun', 'confirmRemovals'],
};

export interface ImportQuery {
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
  const { tz, dateOrder, encoding, sheet, spaceType, asOf, ...switches } = checkedTexts(spec, raw);
  if (
    dateOrder !== undefined &&
    dateOrder !== 'dmy' &&
    dateOrder !== 'mdy' &&
    dateOrder !== 'ymd'
  ) {
    throw badParameter('dateOrder', 'must be dmy, mdy or ymd');
  }
  return {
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
