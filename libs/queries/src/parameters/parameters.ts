export const MAX_PAGE_LIMIT = 10_000;
export const DEFAULT_PAGE_LIMIT = 1000;
export const REPORT_FORMATS = ['json', 'csv', 'xlsx', 'html'] as const;

export interface ParameterSpec {
  /** The flag's placeholder in `--help`. An `id` is validated as one, a `rule` may be repeated, and `name` is any text. */
  readonly value:
    'id' | 'name' | 'time' | 'date' | 'zone' | 'number' | 'cursor' | 'switch' | 'rule';
  readonly description: string;
}

/** The one definition of every parameter. Parsing, the OpenAPI document and the CLI all read it. */
export const PARAMETERS = {
  user: { value: 'id', description: 'The id of the user' },
  space: { value: 'id', description: 'The id of the space' },
  group: { value: 'id', description: 'The id of the group' },
  action: { value: 'name', description: 'The action, such as app.open' },
  resource: {
    value: 'id',
    description:
      'Ask about one resource, such as an app, by id or name. Its shares then count too, and an app needs no space',
  },
  shares: {
    value: 'switch',
    description: 'Also list what shares give, as items that name a `resource`',
  },
  days: {
    value: 'number',
    description: 'For how many days a role or a seat must have gone unused. The default is 90',
  },
  at: {
    value: 'time',
    description: 'The instant to ask about, as a date or a time with its zone. The default is now',
  },
  from: { value: 'time', description: 'The start of the period, which is included' },
  to: {
    value: 'time',
    description: 'The end of the period. A date includes that whole day, while a time is excluded',
  },
  on: {
    value: 'date',
    description: 'Ask about this whole day, instead of giving a start and an end',
  },
  tz: {
    value: 'zone',
    description:
      'The time zone for dates, local times and sentences, such as Europe/Oslo. The default is UTC',
  },
  atPosition: {
    value: 'number',
    description: 'Answer using only this many events from the start of the log',
  },
  knownAt: {
    value: 'time',
    description: 'Answer using only the events that the ledger had recorded by this time',
  },
  minPosition: {
    value: 'number',
    description: 'Wait until the log has been processed up to this position before answering',
  },
  limit: {
    value: 'number',
    description: `The number of items in a page, from 1 to ${MAX_PAGE_LIMIT}. The default is ${DEFAULT_PAGE_LIMIT}`,
  },
  after: {
    value: 'cursor',
    description:
      "Continue from a page's `next` value. The change feed also takes a `cursor`, `start` or `now`",
  },
  type: { value: 'name', description: 'Show only events of this type' },
  explain: { value: 'switch', description: 'Also say in words what each item is about' },
  plain: {
    value: 'switch',
    description: 'Use labels in the sentences, in place of the names of roles, actions and events',
  },
  newestFirst: { value: 'switch', description: 'List the events from the end of the log' },
  actor: { value: 'id', description: 'Show only events that this user or system made' },
  policy: {
    value: 'name',
    description:
      'The name of a built-in edition or an adopted policy. The default is the policy in force',
  },
  other: { value: 'name', description: 'The policy to compare with' },
  spaceType: {
    value: 'name',
    description:
      'The type of space, such as managed. In an import, it applies to rows that give no type',
  },
  table: {
    value: 'name',
    description:
      'The rule table to show: the name of a table or a licence, or `admin` for admin roles',
  },
  asOf: {
    value: 'time',
    description:
      'The time at which the list was taken. Spreadsheet rows without a start date count from then',
  },
  list: {
    value: 'name',
    description:
      'Treat the files as the complete list of this name. Earlier rows that they leave out are ended',
  },
  exactIds: {
    value: 'switch',
    description:
      "Treat a spreadsheet's users, groups and spaces as exact ids, without matching names or emails",
  },
  file: { value: 'name', description: 'The file name to show in the list of imports' },
  import: {
    value: 'name',
    description: 'The id of the import to retract, or `last` for the latest one',
  },
  positions: {
    value: 'name',
    description: 'The log positions of the events to retract, such as 17 or 17-20',
  },
  reason: {
    value: 'name',
    description: 'The reason for the retraction, which is stored in the log',
  },
  dateOrder: {
    value: 'name',
    description: 'The order of day, month and year in ambiguous dates: `dmy`, `mdy` or `ymd`',
  },
  encoding: {
    value: 'name',
    description:
      'The code page of a file that is not Unicode, such as windows-1252. By default it is detected',
  },
  sheet: { value: 'name', description: 'The sheet to read, if the workbook has more than one' },
  map: {
    value: 'rule',
    description:
      'Read a column as a field, as HEADER=FIELD. A header may also be a number, as in #3=user',
  },
  mapValue: {
    value: 'rule',
    description:
      'Read a value as another, as FIELD:TEXT=VALUE. The value `skip` leaves such rows out',
  },
  set: {
    value: 'rule',
    description: 'Give a value to every row that has none, as FIELD=VALUE',
  },
  ignoreColumn: {
    value: 'rule',
    description: 'The header of a column that is not to be read',
  },
  fillDown: {
    value: 'rule',
    description: 'A field in which an empty cell means the same as the cell above',
  },
  split: {
    value: 'rule',
    description: 'A field whose cells hold several values: `user`, `group` or `space`',
  },
  keepWhole: {
    value: 'rule',
    description: 'A field whose cells hold one value, even if it has a comma or a semicolon',
  },
  matrix: {
    value: 'name',
    description: "What the headers of a matrix's columns are: `space`, `user`, `group` or `role`",
  },
  hiddenRows: {
    value: 'name',
    description: "Whether to `read` or `skip` a workbook's hidden rows. By default they are read",
  },
  struckRows: {
    value: 'name',
    description:
      'Whether to `read` or `skip` rows that are struck out. By default they are refused',
  },
  mapping: {
    value: 'name',
    description: 'Read the files with the mapping that was saved under this name',
  },
  saveMapping: {
    value: 'name',
    description:
      'Save the way in which the files were read under this name, if the import succeeds',
  },
  showChanges: {
    value: 'switch',
    description: 'In a dry run, also show who would gain and lose access',
  },
  dryRun: { value: 'switch', description: 'Show what would happen without storing anything' },
  skipInvalid: {
    value: 'switch',
    description: 'Store the valid rows, and put the invalid ones in the quarantine',
  },
  confirmRemovals: {
    value: 'switch',
    description:
      'Apply the removals even if a list or snapshot drops an unusually large part of the access',
  },
  restoreRetracted: {
    value: 'switch',
    description: "Let the file's events count again even if they were retracted singly",
  },
  format: {
    value: 'name',
    description: `The format of the report: ${REPORT_FORMATS.join(', ')}. The default is json`,
  },
  roles: {
    value: 'name',
    description:
      'The space roles that count as privileged, separated by commas. By default the policy decides',
  },
  first: { value: 'name', description: 'The first set of actions, separated by commas' },
  second: {
    value: 'name',
    description: 'The second set of actions, which nobody should hold together with the first',
  },
  anywhere: {
    value: 'switch',
    description: 'Report a conflict even when the two sets of actions are held in different spaces',
  },
  earlier: {
    value: 'name',
    description:
      'The earlier report to compare with, given as its log position or the time when it was made',
  },
  position: { value: 'number', description: 'The log position of the entry to prove' },
  size: {
    value: 'number',
    description: 'The number of log entries that the proof covers. The default is all of them',
  },
  earlierSize: {
    value: 'number',
    description: 'The number of log entries in the earlier checkpoint',
  },
  actions: {
    value: 'name',
    description: 'The actions to check for each person, separated by commas',
  },
  points: {
    value: 'number',
    description: 'The number of points in time to return, from 2 to 1000. The default is 60',
  },
  reviewer: { value: 'id', description: 'Show only the items that this user is to review' },
  decision: {
    value: 'name',
    description: 'Show only items with this decision: `keep`, `revoke` or `undecided`',
  },
  removal: {
    value: 'name',
    description: 'Show only removals with this status: `pending`, `verified` or `returned`',
  },
  finding: { value: 'name', description: 'Show only findings of this kind' },
  tenant: { value: 'id', description: 'The name of the tenant' },
  status: {
    value: 'name',
    description:
      'Show only messages with this status: `waiting` (the default), `stored` or `dismissed`',
  },
  kind: { value: 'name', description: 'The kind of thing to look for: `user`, `space` or `group`' },
  text: {
    value: 'name',
    description:
      'The id, name or email to look for, past or present. A search also matches part of one',
  },
} as const satisfies Record<string, ParameterSpec>;

export type ParameterName = keyof typeof PARAMETERS;

export function isRepeatable(name: ParameterName): boolean {
  return PARAMETERS[name].value === 'rule';
}
