import {
  invalidParameterError,
  MAPPING_RULES,
  type MappingRules,
  type Position,
  type ValidTime,
} from '@whocould/domain';
import { validateParameters, parseSwitch, type RawParameters } from './query';
import type { QuestionSpec } from './question-spec';
import { parseTime } from './parse-time';

export const IMPORT_SPEC: QuestionSpec = {
  summary:
    'Import a file: events in JSON or NDJSON, a spreadsheet in CSV, TSV, xlsx or ods, or an exported log',
  required: [],
  optional: [
    'dryRun',
    'showChanges',
    'skipInvalid',
    'tz',
    'dateOrder',
    'encoding',
    'sheet',
    'spaceType',
    'asOf',
    'list',
    'confirmRemovals',
    'restoreRetracted',
    'exactIds',
    ...MAPPING_RULES,
    'matrix',
    'hiddenRows',
    'struckRows',
    'mapping',
    'saveMapping',
    'file',
  ],
};

export const SNAPSHOT_SPEC: QuestionSpec = {
  summary: "Reconcile the ledger with lists that were saved from Qlik's REST API or from qlik-cli",
  required: ['asOf'],
  optional: ['tz', 'dryRun', 'confirmRemovals'],
};

export const RETRACT_SPEC: QuestionSpec = {
  summary: 'Retract an import or a range of events, and show who gains or loses access as a result',
  required: ['reason'],
  optional: ['import', 'positions', 'dryRun', 'limit'],
};

export const ADOPT_SPEC: QuestionSpec = {
  summary: 'Put your own policy into force, from a JSON or YAML file',
  required: [],
  optional: ['from', 'tz', 'dryRun', 'file'],
};

export interface ImportQuery extends MappingRules {
  readonly matrix?: string;
  readonly hiddenRows?: string;
  readonly struckRows?: string;
  readonly mapping?: string;
  readonly saveMapping?: string;
  readonly showChanges: boolean;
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
  readonly restoreRetracted: boolean;
}

export function parseImportQuery(raw: RawParameters, spec = IMPORT_SPEC): ImportQuery {
  const singles = { ...raw };
  const rules: MappingRules = {};
  for (const name of MAPPING_RULES.filter((each) => raw[each] !== undefined)) {
    rules[name] = [raw[name]]
      .flat()
      .flatMap((rule) => validateParameters(spec, { [name]: rule })[name] ?? []);
    singles[name] = undefined;
  }
  const params = validateParameters(spec, singles);
  const { tz, dateOrder, encoding, sheet, spaceType, asOf, list, file, ...switches } = params;
  const { matrix, hiddenRows, struckRows, mapping, saveMapping } = params;
  const showChanges = parseSwitch(params, 'showChanges');
  if (showChanges && !parseSwitch(params, 'dryRun'))
    throw invalidParameterError('showChanges', 'is for a dry run');
  if (
    dateOrder !== undefined &&
    dateOrder !== 'dmy' &&
    dateOrder !== 'mdy' &&
    dateOrder !== 'ymd'
  ) {
    throw invalidParameterError('dateOrder', 'must be dmy, mdy or ymd');
  }
  return {
    ...rules,
    matrix,
    hiddenRows,
    struckRows,
    mapping,
    saveMapping,
    showChanges,
    list,
    file,
    exactIds: parseSwitch(switches, 'exactIds'),
    tz,
    dateOrder,
    encoding,
    sheet,
    spaceType,
    asOf: asOf === undefined ? undefined : parseTime('asOf', asOf, tz),
    dryRun: parseSwitch(switches, 'dryRun'),
    skipInvalid: parseSwitch(switches, 'skipInvalid'),
    confirmRemovals: parseSwitch(switches, 'confirmRemovals'),
    restoreRetracted: parseSwitch(switches, 'restoreRetracted'),
  };
}

export function parseSnapshotQuery(raw: RawParameters): ImportQuery & { asOf: ValidTime } {
  const { asOf = 0, ...rest } = parseImportQuery(raw, SNAPSHOT_SPEC);
  return { ...rest, asOf };
}

export function parseAdoptQuery(raw: RawParameters): {
  from?: ValidTime;
  dryRun: boolean;
  file?: string;
} {
  const params = validateParameters(ADOPT_SPEC, raw);
  return {
    from: params.from === undefined ? undefined : parseTime('from', params.from, params.tz),
    dryRun: parseSwitch(params, 'dryRun'),
    file: params.file,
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
  const params = validateParameters(RETRACT_SPEC, raw);
  const { reason = '', limit } = params;
  if (reason.trim() === '') throw invalidParameterError('reason', 'must not be blank');
  if ((params.import === undefined) === (params.positions === undefined)) {
    throw invalidParameterError('import', 'or positions must be given, and not both');
  }
  return {
    target: parseRetractTarget(params.import, params.positions),
    reason,
    dryRun: parseSwitch(params, 'dryRun'),
    limit,
  };
}

function parseRetractTarget(id: string | undefined, positions = ''): RetractQuery['target'] {
  if (id === 'last') return { import: id };
  if (id !== undefined) {
    if (/^\d{1,15}$/.test(id)) return { import: Number(id) };
    throw invalidParameterError('import', 'must be an id that `imports` lists, or last');
  }
  const [, first, last = first] = /^(\d{1,15})(?:-(\d{1,15}))?$/.exec(positions) ?? [];
  if (Number(first) >= 1 && Number(last) >= Number(first))
    return { first: Number(first), last: Number(last) };
  throw invalidParameterError('positions', 'must be one position or a range, such as 17 or 17-20');
}
