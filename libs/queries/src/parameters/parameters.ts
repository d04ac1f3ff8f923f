export const MAX_PAGE = 10_000;
export const DEFAULT_PAGE = 1000;
export const REPORT_FORMATS = ['json', 'csv', 'xlsx', 'html'] as const;

export interface ParameterSpec {
  /** What the value is, as the command line's help shows it. */
  readonly value: 'id' | 'name' | 'time' | 'date' | 'zone' | 'number' | 'cursor' | 'switch';
  readonly description: string;
}

/** Every parameter, once: parsing, the OpenAPI document and the command line all read this. */
export const PARAMETERS = {
  user: { value: 'id', description: 'The user' },
  space: { value: 'id', description: 'The space' },
  action: { value: 'name', description: 'The action, such as app.open' },
  resource: {
    value: 'id',
    description: 'One resource of the space, such as an app, by id or name. Its shares then count',
  },
  at: {
    value: 'time',
    description: 'The instant: a time with its zone, or a date. Now by default',
  },
  from: { value: 'time', description: 'The start of the period, which is included' },
  to: { value: 'time', description: 'The end of the period: a time is excluded, a date included' },
  on: { value: 'date', description: 'One whole day as the period' },
  tz: {
    value: 'zone',
    description: 'The zone of dates and local times, such as Europe/Oslo. UTC by default',
  },
  atPosition: { value: 'number', description: 'Answer from only the first N events of the log' },
  knownAt: { value: 'time', description: 'Answer from only what the ledger had recorded by then' },
  minPosition: { value: 'number', description: 'Wait until the views reflect this position' },
  limit: {
    value: 'number',
    description: `Items in a page: 1 to ${MAX_PAGE}, ${DEFAULT_PAGE} by default`,
  },
  after: {
    value: 'cursor',
    description:
      'Where to carry on: the `next` of a page, or in the feed a `cursor`, `start` or `now`',
  },
  type: { value: 'name', description: 'The event type' },
  actor: { value: 'id', description: 'Who made the change' },
  policy: {
    value: 'name',
    description: 'A built-in edition or an adopted policy. The one in force by default',
  },
  other: { value: 'name', description: 'The policy to compare with' },
  spaceType: { value: 'name', description: 'The space type' },
  table: { value: 'name', description: 'A licence, its table, or `admin`' },
  asOf: {
    value: 'time',
    description: "When a list was taken, or when a spreadsheet's rows without a start were true",
  },
  list: {
    value: 'name',
    description: 'The files are the whole of this list at the time given: what they lack ends then',
  },
  exactIds: {
    value: 'switch',
    description: "Take a spreadsheet's users, groups and spaces as ids, without matching them",
  },
  file: { value: 'name', description: "The file's name, for the list of imports" },
  import: { value: 'name', description: 'The import to take back: its id, or `last`' },
  positions: { value: 'name', description: 'The events to take back, such as 17 or 17-20' },
  reason: { value: 'name', description: 'Why, for the record' },
  dateOrder: {
    value: 'name',
    description: '`dmy`, `mdy` or `ymd`, where the dates do not settle it',
  },
  encoding: {
    value: 'name',
    description: 'The code page of a file that is not Unicode, such as windows-1252',
  },
  sheet: { value: 'name', description: 'The sheet of a workbook that has several tables' },
  dryRun: { value: 'switch', description: 'Say what would happen, and store nothing' },
  skipInvalid: {
    value: 'switch',
    description: 'Store the sound rows, and put the others in the quarantine',
  },
  confirmRemovals: {
    value: 'switch',
    description: 'Believe a list or a snapshot from which much has vanished',
  },
  format: { value: 'name', description: `One of ${REPORT_FORMATS.join(', ')}. By default json` },
  roles: {
    value: 'name',
    description: "The privileged space roles, with commas between. The policy's own by default",
  },
  first: { value: 'name', description: 'One set of actions, with commas between' },
  second: { value: 'name', description: 'The set that nobody should hold with the first' },
  anywhere: {
    value: 'switch',
    description: 'Count it also where the two sets are held in different spaces',
  },
  earlier: {
    value: 'name',
    description: 'The position of the earlier report, or the time at which it was made',
  },
  position: { value: 'number', description: 'The position of the entry' },
  size: { value: 'number', description: 'The size of the tree. The latest by default' },
  earlierSize: { value: 'number', description: 'The size of the earlier checkpoint' },
  actions: { value: 'name', description: 'Actions to decide for each person, with commas between' },
  points: { value: 'number', description: 'How many instants: 2 to 1000, 60 by default' },
  finding: { value: 'name', description: 'Only findings of this kind' },
  tenant: { value: 'id', description: 'The tenant' },
  status: {
    value: 'name',
    description: '`waiting`, which is the default, `stored` or `dismissed`',
  },
  kind: { value: 'name', description: '`user`, `space` or `group`' },
  text: {
    value: 'name',
    description: 'An id, or a name or email that it has had. For a search, any part of one',
  },
} as const satisfies Record<string, ParameterSpec>;

export type ParameterName = keyof typeof PARAMETERS;
